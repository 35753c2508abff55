//! A host's window on Windows, with control of the real pointer and access to the screen's pixels.

use std::path::Path;
use std::ptr::{null, null_mut};
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::UI::HiDpi::*;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP, mouse_event};
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

/// Red, green and blue.
pub type Color = [u8; 3];

/// A frameless window in the screen's top left corner.
pub struct Window(HWND);

impl Window {
    /// Opens the window, and makes the process DPI-aware, as DAWs are.
    pub fn open() -> Self {
        // SAFETY: the strings are constants, and the other pointers may be null.
        unsafe {
            if SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2) == 0 {
                SetProcessDPIAware();
            }
            let (style, none) = (WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN, null_mut());
            let window =
                CreateWindowExW(WS_EX_TOPMOST, w!("STATIC"), w!(""), style, 0, 0, 9, 9, none, none, none, null());
            assert!(!window.is_null());
            // A static control would let the mouse through.
            SetWindowLongPtrW(window, GWLP_WNDPROC, DefWindowProcW as *const () as isize);
            Self(window)
        }
    }

    /// Returns the window's handle, of which only the low 32 bits are significant.
    pub fn id(&self) -> u32 {
        self.0 as usize as u32
    }

    pub fn scale_factor(&self) -> f64 {
        // SAFETY: the handle is valid until `self` is dropped.
        f64::from(unsafe { GetDpiForWindow(self.0) }) / 96.0
    }

    pub fn resize(&self, [width, height]: [u32; 2]) {
        // SAFETY: the handle is valid until `self` is dropped.
        unsafe { SetWindowPos(self.0, null_mut(), 0, 0, width as i32, height as i32, SWP_NOZORDER) };
    }

    /// Returns the size of the child window, if there is one.
    pub fn size_of_child(&self) -> Option<[u32; 2]> {
        let mut rect = RECT::default();
        // SAFETY: the handle is valid and `rect` is writable. Without a child, `GetClientRect` only fails.
        let exists = unsafe { GetClientRect(GetWindow(self.0, GW_CHILD), &mut rect) != 0 };
        exists.then_some([rect.right as u32, rect.bottom as u32])
    }

    /// Dispatches up to 20 waiting messages. A window that draws continuously never runs out of them.
    pub fn pump_messages(&self) {
        let mut message = MSG::default();
        // SAFETY: `message` is writable, and is dispatched just as `PeekMessageW` has filled it in.
        unsafe {
            for _ in 0..20 {
                if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) != 0 {
                    DispatchMessageW(&message);
                }
            }
        }
    }

    pub fn point_at(&self, [x, y]: [i32; 2]) {
        // SAFETY: the function accepts any coordinates.
        unsafe { SetCursorPos(x, y) };
    }

    pub fn click(&self) {
        for event in [MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP] {
            // SAFETY: the call takes no pointers, and accepts any values.
            unsafe { mouse_event(event, 0, 0, 0, 0) };
        }
    }

    /// Returns the pixels of a part of the screen, row by row from the top.
    pub fn pixels(&self, [x, y]: [i32; 2], [width, height]: [i32; 2]) -> Vec<Color> {
        let mut bytes = vec![0u8; 4 * (width * height) as usize];
        // SAFETY: `bytes` is as large as the bitmap, and each GDI object is released after its last use.
        unsafe {
            let screen = GetDC(null_mut());
            let (memory, bitmap) = (CreateCompatibleDC(screen), CreateCompatibleBitmap(screen, width, height));
            SelectObject(memory, bitmap);
            BitBlt(memory, 0, 0, width, height, screen, x, y, SRCCOPY);
            assert_eq!(GetBitmapBits(bitmap, bytes.len() as i32, bytes.as_mut_ptr().cast()) as usize, bytes.len());
            DeleteDC(memory);
            DeleteObject(bitmap);
            ReleaseDC(null_mut(), screen);
        }
        bytes.chunks(4).map(|pixel| [pixel[2], pixel[1], pixel[0]]).collect()
    }

    pub fn save_picture(&self, path: &Path) {
        let [width, height] = self.size_of_child().unwrap();
        let mut encoder = png::Encoder::new(std::fs::File::create(path).unwrap(), width, height);
        encoder.set_color(png::ColorType::Rgb);
        let pixels = self.pixels([0, 0], [width as i32, height as i32]);
        encoder.write_header().unwrap().write_image_data(pixels.as_flattened()).unwrap();
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // SAFETY: this thread created the window, since `Window` is not `Send`, and the handle is not used again.
        unsafe { DestroyWindow(self.0) };
    }
}
