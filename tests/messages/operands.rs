//! Making and reading single operands.

use hdmi_cec::LogicalAddress::{Playback1, Tv};
use hdmi_cec::message::OperandError::{Length, NotLanguage, NotPrintable, OutOfRange};
use hdmi_cec::message::*;

#[test]
fn the_longest_operands_fill_a_frame_exactly() -> Result<(), Box<dyn std::error::Error>> {
    let (text, vendor) = ("abcdefghijklmz", VendorId::new(1)?);
    let frames = [
        SetOsdName { name: text.parse()? }.to(Playback1, Tv)?,
        SetTimerProgramTitle { title: text.parse()? }.to(Playback1, Tv)?,
        SetOsdString { control: DisplayControl::DefaultTime, text: text[1..].parse()? }.to(Playback1, Tv)?,
        VendorCommand { data: Bytes::new(text.as_bytes())? }.to(Playback1, Tv)?,
        VendorRemoteButtonDown { code: Bytes::new(text.as_bytes())? }.to(Playback1, Tv)?,
        VendorCommandWithId { vendor, data: Bytes::new(&text.as_bytes()[3..])? }.to(Playback1, Tv)?,
    ];
    for frame in frames {
        assert_eq!(frame.as_bytes()[15..], *b"z", "{frame}");
    }
    Ok(())
}

#[test]
fn operands_of_the_wrong_length_are_refused() {
    assert_eq!(OsdString::new("abcdefghijklmn"), Err(Length { len: 14, min: 0, max: 13 }));
    assert_eq!(ProgramTitle::new(""), Err(Length { len: 0, min: 1, max: 14 }));
    assert_eq!(Bytes::<11>::new(&[0; 12]), Err(Length { len: 12, min: 0, max: 11 }));
    assert_eq!(List::<_, 4>::new(&[AudioFormat::DTS; 5]), Err(Length { len: 5, min: 1, max: 4 }));
    assert_eq!(List::<AudioFormat, 4>::new(&[]), Err(Length { len: 0, min: 1, max: 4 }));
    assert_eq!(UpdateSqid::from_operands(&[1]).unwrap_err().to_string(), "the length must be 4, not 1");
}

#[test]
fn text_must_be_printable_ascii() {
    assert_eq!(OsdString::new("a\n"), Err(NotPrintable { index: 1 }));
    assert_eq!(OsdName::new(" ~").unwrap().as_str(), Some(" ~"));
    for code in ["en", "engl", "e1g", "é1"] {
        assert_eq!(Language::new(code), Err(NotLanguage));
    }
}

#[test]
fn numbers_out_of_range_are_refused() {
    assert_eq!(Volume::new(101), Err(OutOfRange { value: 101, min: 0, max: 100 }));
    assert_eq!(HoursMinutes::new(100, 0), Err(OutOfRange { value: 100, min: 0, max: 99 }));
    assert_eq!(HoursMinutes::new(0, 60), Err(OutOfRange { value: 60, min: 0, max: 59 }));
    assert_eq!(Channel::two_part(1024, 0), Err(OutOfRange { value: 1024, min: 0, max: 1023 }));
    assert_eq!(Latency::from_millis(501), Err(OutOfRange { value: 501, min: 0, max: 500 }));
    assert_eq!(InputPort::new(16), Err(OutOfRange { value: 16, min: 0, max: 15 }));
    assert_eq!(HecPorts::EMPTY.with_input(15), Err(OutOfRange { value: 15, min: 1, max: 14 }));
    assert_eq!(VendorId::new(1 << 24), Err(OutOfRange { value: 1 << 24, min: 0, max: 0xff_ffff }));
    assert!(Frequency::from_hertz(0).is_err() && Frequency::from_hertz(u32::MAX).is_err());
}

#[test]
fn a_language_is_sent_as_given() -> Result<(), OperandError> {
    assert_eq!(SetMenuLanguage { language: Language::new("ger")? }.broadcast(Tv), "0f:32:67:65:72");
    assert_eq!(SetMenuLanguage { language: Language::new("fre")? }.broadcast(Tv), "0f:32:66:72:65");
    Ok(())
}

#[test]
fn dates_weekdays_and_plugs_are_left_for_the_recorder_to_judge() -> Result<(), OperandError> {
    let start = HoursMinutes::new(24, 0)?;
    let schedule = Schedule { day: 32, month: 0, start, duration: start, repeat: Weekdays::from_byte(0x80) };
    let timer = SetExternalTimer { schedule, source: ExternalSource::Plug(0) };
    assert_eq!(timer.to(Tv, Playback1).unwrap(), "04:a2:20:00:24:00:24:00:80:04:00");
    Ok(())
}

#[test]
fn times_are_bcd() {
    assert_eq!(HoursMinutes::new(99, 59).unwrap().to_bytes(), [0x99, 0x59]);
    assert_eq!(HoursMinutes::from_bytes([0x21, 0x45]).get(), Some((21, 45)));
    for bytes in [[0x1a, 0x00], [0xa0, 0x00], [0x00, 0x60], [0x00, 0x0f]] {
        assert_eq!(HoursMinutes::from_bytes(bytes).get(), None);
    }
}

#[test]
fn latencies_and_frequencies_have_their_units() {
    assert_eq!([0, 1, 251, 252].map(|byte| Latency::from_byte(byte).millis()), [None, Some(0), Some(500), None]);
    let nearest = Frequency::from_hertz(479_300_000).unwrap();
    assert_eq!((nearest.hertz(), nearest.to_string()), (479_312_500, "479.3125 MHz".into()));
    assert_eq!(Frequency::from_hertz(48_062_500).unwrap().to_string(), "48.0625 MHz");
}

#[test]
fn a_reserved_volume_never_mutes() {
    let status = AudioStatus::new(Volume::from_byte(0x80), false);
    assert_eq!((status.is_muted(), status.volume().percent()), (false, None));
}

#[test]
fn a_descriptor_reads_its_last_byte_by_its_format() {
    use AudioDetail::{Aac, FormatSpecific, MaxKbitPerSecond, Profile};
    for (bytes, format, channels, detail) in [
        ([0x3e, 0x06, 0xc0], AudioFormat::DTS, 7, MaxKbitPerSecond(1536)),
        ([0x57, 0x06, 0x01], AudioFormat::ENHANCED_AC3, 8, FormatSpecific(1)),
        ([0x71, 0x06, 0x02], AudioFormat::WMA_PRO, 2, Profile(2)),
        ([0x7d, 0x06, 0x45], AudioFormat::HE_AAC_SURROUND, 6, Aac(AacOptions::FRAME_1024 | AacOptions::MPEG_SURROUND)),
        ([0x78, 0x06, 0x63], AudioFormat::AC4, 1, FormatSpecific(3)),
        ([0x7f, 0x06, 0x6a], AudioFormat::LPCM_3D, 8, AudioDetail::SampleSizes(SampleSizes::BITS_20)),
    ] {
        let (read, rates) = (ShortAudioDescriptor::from_bytes(bytes), SampleRates::KHZ_44_1 | SampleRates::KHZ_48);
        assert_eq!(
            (read.format(), read.channels(), read.sample_rates(), read.detail()),
            (format, channels, rates, detail)
        );
        assert_eq!(ShortAudioDescriptor::new(format, channels, rates, detail), Ok(read));
    }
}

#[test]
fn a_descriptor_refuses_what_it_cannot_hold() {
    use AudioDetail::{FormatSpecific, MaxKbitPerSecond};
    let new = |format, channels, detail| ShortAudioDescriptor::new(format, channels, SampleRates::KHZ_48, detail);
    assert_eq!(new(AudioFormat::AC3, 0, MaxKbitPerSecond(640)), Err(OutOfRange { value: 0, min: 1, max: 8 }));
    for (format, detail) in [
        (AudioFormat::LPCM, MaxKbitPerSecond(640)),
        (AudioFormat::AC3, MaxKbitPerSecond(641)),
        (AudioFormat::AC3, MaxKbitPerSecond(2048)),
        (AudioFormat::AC4, FormatSpecific(8)),
        (AudioFormat::from_byte(0x80), FormatSpecific(0)),
    ] {
        assert_eq!(new(format, 2, detail), Err(OperandError::AudioDetail));
    }
}

#[test]
fn a_list_takes_as_many_as_fit() {
    assert_eq!(List::<u8, 4>::take_from(1..=9).as_deref(), Some(&[1, 2, 3, 4][..]));
    assert_eq!(List::<u8, 4>::take_from([]), None);
}

#[test]
fn each_device_type_has_its_flag() {
    let flags = [0, 1, 2, 3, 4, 5, 6, 7].map(|byte| DeviceTypes::of(DeviceType::from_byte(byte)).to_byte());
    assert_eq!(flags, [0x80, 0x40, 0, 0x20, 0x10, 0x08, 0x04, 0x04]);
}

#[test]
fn operands_can_be_constants() {
    use hdmi_cec::{constant, spd};
    const FORMATS: List<AudioFormat, 4> = constant!(List::new(&[AudioFormat::AC3, AudioFormat::DTS]));
    static SPD: spd::InfoFrame = constant!(spd::InfoFrame::new("Acme", "Console", spd::SourceKind::Game));

    assert_eq!(RequestShortAudioDescriptor { formats: FORMATS }.to(Tv, Playback1).unwrap(), "04:a4:02:07");
    assert_eq!(SetOsdName { name: constant!(OsdName::new("Keys")) }.to(Playback1, Tv).unwrap(), "40:47:4b:65:79:73");
    assert_eq!(SPD.vendor(), Some("Acme"));
}
