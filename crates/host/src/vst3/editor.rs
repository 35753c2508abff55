//! The plugin's view, in an X11 or a Win32 window.

use super::frame::{Frame, size_of};
use super::{Vst3Instance, expect_ok, pointer_to};
use anyhow::{Context, Result, ensure};
use std::ptr::{null_mut, without_provenance_mut};
use vst3::Steinberg::Vst::{IEditControllerTrait, ViewType};
use vst3::Steinberg::{
    IPlugView, IPlugViewTrait, ViewRect, kPlatformTypeHWND, kPlatformTypeX11EmbedWindowID, kResultOk,
};
use vst3::{ComPtr, ComWrapper};

/// A view that is attached to its window.
pub struct Editor {
    view: ComPtr<IPlugView>,
    frame: ComWrapper<Frame>,
}

impl Vst3Instance {
    /// Opens the editor inside an X11 or a Win32 window, which must outlive it. Returns the size that the
    /// plugin asks for before it is shown.
    pub fn open_editor(&mut self, parent: u32) -> Result<[u32; 2]> {
        self.close_editor();
        // SAFETY: the name is a C string, and the reference that is returned is the caller's.
        let view = unsafe { ComPtr::from_raw(self.controller.createView(ViewType::kEditor)) };
        let view = view.context("the plugin has no editor")?;
        let frame = ComWrapper::new(Frame::default());
        let mut size = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        let kind = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
        // SAFETY: the frame stays until the view is removed. Either kind of window is a number; if it
        // is gone the system reports an error.
        unsafe {
            expect_ok(view.isPlatformTypeSupported(kind));
            expect_ok(view.setFrame(pointer_to(&frame)));
            expect_ok(view.getSize(&mut size));
            let is_attached = view.attached(without_provenance_mut(parent as usize), kind) == kResultOk;
            if !is_attached {
                expect_ok(view.setFrame(null_mut()));
                frame.forget_handlers();
            }
            ensure!(is_attached, "the plugin has refused the window");
        }
        self.editor = Some(Editor { view, frame });
        Ok(size_of(size))
    }

    /// The size that an open editor has last asked for, if it has.
    pub fn wanted_size(&self) -> Option<[u32; 2]> {
        self.editor.as_ref()?.frame.wanted_size.get()
    }

    /// Gives an open editor its turn on the UI thread.
    pub fn serve(&mut self) {
        if let Some(editor) = &self.editor {
            editor.frame.pump();
        }
    }

    /// Closes the editor, if it is open.
    pub fn close_editor(&mut self) {
        if let Some(Editor { view, frame }) = self.editor.take() {
            // SAFETY: the view is attached, and a null frame takes the frame away.
            unsafe {
                expect_ok(view.removed());
                expect_ok(view.setFrame(null_mut()));
            }
            frame.forget_handlers();
        }
    }
}
