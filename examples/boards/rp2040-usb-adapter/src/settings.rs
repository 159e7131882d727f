//! What the environment can set while the firmware is built.

use usb_device::device::UsbVidPid;

/// `USB_VID` and `USB_PID`. The default is one that pid.codes keeps for tests, and not for a product.
pub const USB_ID: UsbVidPid = UsbVidPid(id(option_env!("USB_VID"), 0x1209), id(option_env!("USB_PID"), 0x0002));

const fn id(setting: Option<&str>, default: u16) -> u16 {
    let Some(text) = setting else { return default };
    match u16::from_str_radix(text, 16) {
        Ok(id) => id,
        Err(_) => panic!("USB_VID and USB_PID are four hex digits, like 1209"),
    }
}
