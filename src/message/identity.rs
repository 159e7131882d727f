//! What a device is, and where.

use crate::PhysicalAddress;

payloads! {
    /// Asks for [`ReportPhysicalAddress`].
    GivePhysicalAddress: Directed;

    /// Says where the sender is, and what it is.
    ReportPhysicalAddress: Broadcast {
        /// Where it is.
        address: PhysicalAddress,
        /// What it is.
        device_type: DeviceType,
    };

    /// Asks for [`CecVersion`].
    GetCecVersion: Directed;

    /// Says which CEC the sender speaks.
    CecVersion: Directed {
        /// The sender's version.
        version: Version,
    };
}

enums! {
    /// What a device mainly is.
    DeviceType {
        0x00 Tv "TV",
        0x01 Recorder "recorder",
        0x03 Tuner "tuner",
        0x04 Playback "playback device",
        0x05 AudioSystem "audio system",
        0x06 Switch "switch",
        0x07 VideoProcessor "video processor",
    }

    /// A version of CEC.
    Version {
        0x00 V1_1 "1.1",
        0x01 V1_2 "1.2",
        0x02 V1_2a "1.2a",
        0x03 V1_3 "1.3",
        0x04 V1_3a "1.3a",
        0x05 V1_4 "1.4",
        0x06 V2_0 "2.0",
    }
}
