//! Sony.

use hdmi_cec::device::Event;
use hdmi_cec::message::{Key, PowerStatus};

use super::stage::Player;
use super::tv::Brand::Sony;
use super::tv::Tv;

const COMMAND: &str = "0f:a0:08:00:46:00:09:00:01";

#[test]
fn when_it_has_come_on_it_hears_our_address_and_name() {
    let mut stage = Player::facing(Tv::off(Sony));
    assert_eq!(stage.after(COMMAND), ["40:8f"], "it is still off");

    stage.switch_on();
    stage.tv.script.clear();
    let start = stage.now;
    assert_eq!(stage.after(COMMAND), ["40:8f", "4f:84:10:00:04", "40:47:42:6f:78"]);
    assert!((500..900).contains(&(stage.time_of("40:8f") - start)));

    assert_eq!(stage.after(COMMAND), ["40:8f"], "it was on already");
}

#[test]
fn without_that_it_passes_no_keys() {
    let remembers = |mut stage: Player| {
        stage.off_and_on();
        stage.say_in(3000, "0f:86:10:00");
        stage.settle();
        stage.gets_keys()
    };
    assert!(remembers(Player::shown_on(Sony)));
    assert!(!remembers(Player::plain_on(Sony)));
}

#[test]
fn a_burst_of_commands_gets_one_question() {
    let mut stage = Player::shown_on(Sony);
    stage.say_in(0, "04:a0:08:00:46:00:0c:00:ff");
    assert_eq!(stage.after(COMMAND), ["40:8f"]);
}

#[test]
fn it_is_told_standby_unless_we_are_active() {
    assert_eq!(Player::shown_on(Sony).after("04:8f"), ["40:90:00"]);
    assert_eq!(Player::facing(Tv::new(Sony)).after("04:8f"), ["40:90:01"]);
}

#[test]
fn power_and_then_power_on_switch_nothing_off() {
    for power in [PowerStatus::On, PowerStatus::Standby] {
        let mut stage = Player::facing(Tv::new(Sony));
        stage.us.set_power(power);
        let keys = stage.keys_from(&["04:44:40", "04:45", "04:44:6d", "04:45"], 100);
        assert_eq!(stage.us.power(), PowerStatus::On);
        assert!(keys.contains(&Event::KeyPressed(Key::POWER_ON_FUNCTION)));
        assert!(!keys.contains(&Event::KeyPressed(Key::POWER)), "an application may take it for a toggle");
    }
}
