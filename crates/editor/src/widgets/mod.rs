//! The editor's widgets. Those that are bound to a parameter are methods of [`View`].

mod accessibility;
mod bar;
mod button;
mod chooser;
mod computer_keys;
mod context_menu;
mod fields;
mod inline_edit;
mod interaction;
mod keyboard;
mod knob;
mod panel_menu;
mod source_chip;
mod view;

pub use button::{Icon, button, dropdown, icon_button, list_row, menu_item, outline_button, toggle};
pub use computer_keys::ComputerKeys;
pub use fields::{NumberState, number_grid, parameter_list, percent_slider, text_field};
pub use interaction::capture_arrows;
pub use keyboard::{Keyboard, keyboard_id};
pub use view::{InlineEdit, View};
