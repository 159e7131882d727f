//! What the environment can set while the firmware is built.

use hdmi_cec::PhysicalAddress;
use usb_device::device::UsbVidPid;

/// `USB_VID` and `USB_PID`. The default is one that pid.codes keeps for tests, and not for a product.
pub const USB_ID: UsbVidPid = UsbVidPid(id(option_env!("USB_VID"), 0x1209), id(option_env!("USB_PID"), 0x0001));

/// `CEC_PHYSICAL_ADDRESS`: where the PC is plugged in. Without it, the EDID says.
pub const PHYSICAL_ADDRESS: Option<PhysicalAddress> = match option_env!("CEC_PHYSICAL_ADDRESS") {
    Some(text) => Some(address(text).expect("CEC_PHYSICAL_ADDRESS is the address of an HDMI input, like 2.0.0.0")),
    None => None,
};

const fn id(setting: Option<&str>, default: u16) -> u16 {
    let Some(text) = setting else { return default };
    match u16::from_str_radix(text, 16) {
        Ok(id) => id,
        Err(_) => panic!("USB_VID and USB_PID are four hex digits, like 1209"),
    }
}

const fn address(text: &str) -> Option<PhysicalAddress> {
    let [a @ b'1'..=u8::MAX, b'.', b, b'.', c, b'.', d] = *text.as_bytes() else { return None };
    let digits = [a, b, c, d];
    let Ok(digits) = str::from_utf8(&digits) else { return None };
    match u16::from_str_radix(digits, 16) {
        Ok(digits) if PhysicalAddress::new(digits).is_valid() => Some(PhysicalAddress::new(digits)),
        _ => None,
    }
}
