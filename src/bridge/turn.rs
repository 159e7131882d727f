//! The bridge between a serial port and a transport.

use core::fmt;

use embedded_hal_nb::serial::{Read, Write};

use super::Bridge;
use crate::Outcome;
use crate::driver::Transport;
use crate::link::Mode;

impl Bridge {
    /// Does one short turn of work: at most one byte and one frame in each direction. It never waits.
    ///
    /// It sets the transport's addresses and its mode, and steps a polled [`Driver`](crate::Driver). Nothing else may
    /// send or receive on that transport.
    ///
    /// # Errors
    /// `WouldBlock` if there was nothing to do, and only then may the caller sleep. The driver's interrupts must wake
    /// it, as must a byte from the host if [`wants_byte`](Self::wants_byte), and room in the port if there is
    /// [`output`](Self::output).
    ///
    /// After an error of the port or the transport, call again: the rest of the turn was done, and nothing that the
    /// bridge had taken is lost.
    pub fn poll<S: Read + Write, T: Transport>(
        &mut self,
        serial: &mut S,
        transport: &mut T,
    ) -> nb::Result<(), Error<S::Error, T::Error>> {
        let on_bus = |error: nb::Error<_>| error.map(Error::Transport);
        let on_port = |error: nb::Error<_>| error.map(Error::Serial);

        transport.set_mode(Mode::Monitor);
        let outcome = self.take_outcome(transport).map_err(on_bus);
        let frame = self.take_frame(transport).map_err(on_bus);
        let read = self.read(serial).map_err(on_port);
        transport.set_addresses(self.addresses());
        let sent = self.send(transport).map_err(on_bus);
        let written = self.write(serial).map_err(on_port);

        // An error counts for more than progress, and progress for more than none.
        [frame, read, sent, written].into_iter().fold(outcome, |turn, step| match (&turn, &step) {
            (Err(nb::Error::Other(_)), _) | (_, Err(nb::Error::WouldBlock)) => turn,
            _ => step,
        })
    }

    fn take_outcome<T: Transport>(&mut self, transport: &mut T) -> nb::Result<(), T::Error> {
        transport.take_outcome().map(|outcome| self.handle_outcome(outcome))
    }

    fn take_frame<T: Transport>(&mut self, transport: &mut T) -> nb::Result<(), T::Error> {
        if !self.wants_frame() {
            return Err(nb::Error::WouldBlock);
        }
        let seen = transport.observe()?;
        // If this turn was interrupted for long, the frame is the reply to one whose result the host must have first.
        let outcome = self.take_outcome(transport);
        self.forward(seen);
        if matches!(outcome, Err(nb::Error::WouldBlock)) { Ok(()) } else { outcome }
    }

    fn send<T: Transport>(&mut self, transport: &mut T) -> nb::Result<(), T::Error> {
        let (frame, options) = self.frame_to_send().ok_or(nb::Error::WouldBlock)?;
        let sent = transport.send_with(frame, options);
        if !matches!(sent, Err(nb::Error::WouldBlock)) {
            self.handle_sending();
            if sent.is_err() {
                self.handle_outcome(Outcome::Cancelled);
            }
        }
        sent
    }

    fn read<S: Read>(&mut self, serial: &mut S) -> nb::Result<(), S::Error> {
        if !self.wants_byte() {
            return Err(nb::Error::WouldBlock);
        }
        let read = serial.read();
        if let Err(nb::Error::Other(_)) = read {
            self.handle_serial_error();
        }
        read.map(|byte| self.parse(byte))
    }

    fn write<S: Write>(&mut self, serial: &mut S) -> nb::Result<(), S::Error> {
        if let Some(&byte) = self.output().first() {
            serial.write(byte)?;
            self.consume_output(1);
            self.unflushed = true;
            Ok(())
        } else if self.unflushed {
            // A USB port holds a short packet back until it is flushed.
            serial.flush().map(|()| self.unflushed = false)
        } else {
            Err(nb::Error::WouldBlock)
        }
    }
}

/// What failed in a turn of [`Bridge::poll`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error<S, T> {
    /// The serial port. A frame that the host was handing over is rejected; a byte for the host is written again.
    Serial(S),
    /// The transport. If it would not take a frame, the host is told that the frame failed.
    Transport(T),
}

impl<S: fmt::Debug, T: fmt::Debug> fmt::Display for Error<S, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Serial(error) => write!(f, "the serial port failed, so check its baud rate and wiring: {error:?}"),
            Self::Transport(error) => write!(f, "the CEC transport failed: {error:?}"),
        }
    }
}

impl<S: fmt::Debug, T: fmt::Debug> core::error::Error for Error<S, T> {}
