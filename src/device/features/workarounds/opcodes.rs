//! Opcodes as bytes. Vendors' commands have no types, so the workarounds match every message as a slice.

use crate::Opcode;

pub const DECK_CONTROL: u8 = Opcode::DeckControl.to_byte();
pub const DECK_STATUS: u8 = Opcode::DeckStatus.to_byte();
pub const DEVICE_VENDOR_ID: u8 = Opcode::DeviceVendorId.to_byte();
pub const FEATURE_ABORT: u8 = Opcode::FeatureAbort.to_byte();
pub const GIVE_DECK_STATUS: u8 = Opcode::GiveDeckStatus.to_byte();
pub const GIVE_POWER_STATUS: u8 = Opcode::GiveDevicePowerStatus.to_byte();
pub const GIVE_VENDOR_ID: u8 = Opcode::GiveDeviceVendorId.to_byte();
pub const KEY_PRESSED: u8 = Opcode::UserControlPressed.to_byte();
pub const KEY_RELEASED: u8 = Opcode::UserControlReleased.to_byte();
pub const MENU_STATUS: u8 = Opcode::MenuStatus.to_byte();
pub const PLAY: u8 = Opcode::Play.to_byte();
pub const REPORT_PHYSICAL_ADDRESS: u8 = Opcode::ReportPhysicalAddress.to_byte();
pub const REPORT_POWER_STATUS: u8 = Opcode::ReportPowerStatus.to_byte();
pub const ROUTING_CHANGE: u8 = Opcode::RoutingChange.to_byte();
pub const SET_STREAM_PATH: u8 = Opcode::SetStreamPath.to_byte();
pub const VENDOR_BUTTON_DOWN: u8 = Opcode::VendorRemoteButtonDown.to_byte();
pub const VENDOR_COMMAND: u8 = Opcode::VendorCommand.to_byte();
pub const VENDOR_COMMAND_WITH_ID: u8 = Opcode::VendorCommandWithId.to_byte();
