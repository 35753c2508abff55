//! Attaches the plugin's view to an X11 or Win32 window, and removes it again.

use super::com::{expect_ok, pointer_to};
use super::frame::{Frame, rect_size};
use crate::log::Log;
use anyhow::{Context, Result, bail};
use std::ptr::{null_mut, without_provenance_mut};
use std::sync::Arc;
use vst3::Steinberg::Vst::{IEditController, IEditControllerTrait, ViewType};
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper};

/// A view that is attached to its window.
pub struct Editor {
    view: ComPtr<IPlugView>,
    pub frame: ComWrapper<Frame>,
}

impl Editor {
    /// Sets the scale factor and then attaches the view, as most hosts do. Also returns the requested size.
    pub fn open(
        controller: &ComPtr<IEditController>,
        log: Arc<Log>,
        parent: u32,
        scale: f64,
    ) -> Result<(Self, [u32; 2])> {
        // SAFETY: the name is a C string, and the caller owns the returned reference.
        let view =
            unsafe { ComPtr::from_raw(controller.createView(ViewType::kEditor)) }.context("there is no editor")?;
        let scaling: ComPtr<IPlugViewContentScaleSupport> = view.cast().context("the view takes no scale factor")?;
        let (frame, mut size) = (ComWrapper::new(Frame::new(log)), ViewRect { left: 0, top: 0, right: 0, bottom: 0 });
        let kind = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
        // SAFETY: the frame lives until the view is removed. Both kinds of window handle are integers, and the system
        // reports an error for a stale one.
        unsafe {
            expect_ok(view.isPlatformTypeSupported(kind));
            expect_ok(view.setFrame(pointer_to(&frame)));
            expect_ok(scaling.setContentScaleFactor(scale as f32));
            expect_ok(view.getSize(&mut size));
            if view.attached(without_provenance_mut(parent as usize), kind) != kResultOk {
                expect_ok(view.setFrame(null_mut()));
                frame.assert_no_handlers();
                bail!("the plugin has refused the window");
            }
        }
        Ok((Self { view, frame }, rect_size(size)))
    }

    pub fn close(self) {
        // SAFETY: the view is attached, and a null pointer clears its frame.
        unsafe {
            expect_ok(self.view.removed());
            expect_ok(self.view.setFrame(null_mut()));
        }
        self.frame.assert_no_handlers();
    }
}
