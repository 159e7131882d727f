//! Operands that are sets of flags.

use hdmi_cec::LogicalAddress::Tv;
use hdmi_cec::bitflags::{Flags, parser};
use hdmi_cec::message::*;

use crate::samples::tv_features;

#[test]
fn operators_are_those_of_a_set() {
    let (weekend, working) = (Weekdays::SATURDAY | Weekdays::SUNDAY, Weekdays::from_byte(0x7e));
    let results = [weekend | working, weekend & working, weekend ^ working, weekend - working, !weekend];
    assert_eq!(results.map(Weekdays::to_byte), [0x7f, 0x40, 0x3f, 0x01, 0x3e]);

    let mut days = weekend;
    days |= Weekdays::MONDAY;
    days -= Weekdays::SUNDAY;
    days ^= Weekdays::TUESDAY | Weekdays::SATURDAY;
    days &= working - Weekdays::MONDAY;
    assert_eq!(days, Weekdays::TUESDAY);
    assert!(Weekdays::contains(weekend, Weekdays::SUNDAY) && weekend.intersects(working));
}

#[test]
fn iteration_gives_each_flag_and_keeps_unknown_bits() {
    let types = DeviceTypes::from_byte(0x93);
    let flags: Vec<_> = types.into_iter().collect();
    assert_eq!(flags, [DeviceTypes::TV, DeviceTypes::PLAYBACK, DeviceTypes::from_byte(0x03)]);
    assert_eq!(flags.into_iter().collect::<DeviceTypes>(), types);
    assert_eq!(format!("{types:?}"), "DeviceTypes(TV + playback device + unknown 0x03)");
    assert_eq!(DeviceTypes::EMPTY.to_string(), "no device type");
}

#[test]
fn flags_are_known_by_the_names_of_their_constants() {
    assert_eq!(parser::from_str::<SampleRates>("KHZ_44_1 | KHZ_48").unwrap().to_byte(), 0x06);
    let ports = HecPorts::OUTPUT.with_input(1).unwrap().with_input(14).unwrap();
    assert_eq!(ports.iter_names().map(|(name, _)| name).collect::<Vec<_>>(), ["OUTPUT", "INPUT_1", "INPUT_14"]);
    assert_eq!((!ports).bits(), 0x1ffe);
}

#[test]
fn no_operation_sets_a_bit_of_another_field() {
    let report = ReportFeatures { features: DeviceFeatures::from_bits_retain(0xff), ..tv_features() };
    assert_eq!(report.broadcast(Tv).operands()[3..], [0x7f]);
    assert_eq!((MenuKeys::from_bits_retain(0xff).to_byte(), (!AacOptions::EMPTY).to_byte()), (0x3f, 0x07));
}
