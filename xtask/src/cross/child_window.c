/* Debian 12's Wine 8.0 draws any OpenGL child window off screen, and then copies it to drawable 0, so it stays
   black. When preloaded, this library substitutes the root window for drawable 0. That works because the tests put
   their window in the top left corner of the screen. */

#include <dlfcn.h>

typedef unsigned long Drawable;

static void *from_x11(const char *name) {
    return dlsym(dlopen("libX11.so.6", RTLD_NOW), name);
}

static Drawable or_screen(void *display, Drawable drawable) {
    Drawable (*screen)(void *) = from_x11("XDefaultRootWindow");
    return drawable ? drawable : screen(display);
}

void *XCreateGC(void *display, Drawable drawable, unsigned long mask, void *values) {
    __typeof__(XCreateGC) *create = from_x11("XCreateGC");
    return create(display, or_screen(display, drawable), mask, values);
}

int XCopyArea(void *display, Drawable from, Drawable to, void *context, int from_x, int from_y,
              unsigned width, unsigned height, int x, int y) {
    __typeof__(XCopyArea) *copy = from_x11("XCopyArea");
    return copy(display, from, or_screen(display, to), context, from_x, from_y, width, height, x, y);
}
