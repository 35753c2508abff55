//! The screen-reader adapter for macOS, through NSAccessibility. It exists if VoiceOver is on when the window opens.
//!
//! The adapter subclasses its view. baseview's view would then forward each key that it ignores to itself in an endless
//! loop, so the adapter gets an empty view of the same size, behind the view that draws.

use super::requests::Requests;
use accesskit_macos::{QueuedEvents, SubclassingAdapter};
use egui::accesskit::TreeUpdate;
use fragile::Fragile;
use objc2::rc::Retained;
use objc2::{MainThreadMarker, MainThreadOnly};
use objc2_app_kit::{NSAutoresizingMaskOptions as Sizing, NSView, NSWindowOrderingMode, NSWorkspace};
use raw_window_handle::RawWindowHandle;

pub struct Adapter(Fragile<SubclassingAdapter>);

impl Adapter {
    pub fn new(window: RawWindowHandle, requests: Requests) -> Option<Self> {
        let RawWindowHandle::AppKit(handle) = window else { return None };
        let main_thread = MainThreadMarker::new().filter(|_| NSWorkspace::sharedWorkspace().isVoiceOverEnabled())?;
        // SAFETY: an AppKit handle points to a live NSView, and `main_thread` proves that this is the main thread.
        let parent = unsafe { handle.ns_view.cast::<NSView>().as_ref() };
        let view = NSView::initWithFrame(NSView::alloc(main_thread), parent.bounds());
        view.setAutoresizingMask(Sizing::ViewWidthSizable | Sizing::ViewHeightSizable);
        parent.addSubview_positioned_relativeTo(&view, NSWindowOrderingMode::Below, None);
        // SAFETY: `view` is a live NSView, which the adapter retains.
        let adapter =
            unsafe { SubclassingAdapter::new(Retained::as_ptr(&view).cast_mut().cast(), requests.clone(), requests) };
        Some(Self(Fragile::new(adapter)))
    }

    pub fn update(&mut self, tree: TreeUpdate, has_focus: bool) {
        if let Ok(adapter) = self.0.try_get_mut() {
            adapter.update_view_focus_state(has_focus).into_iter().for_each(QueuedEvents::raise);
            adapter.update_if_active(|| tree).into_iter().for_each(QueuedEvents::raise);
        }
    }
}
