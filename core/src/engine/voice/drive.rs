//! Filter Drive: the saturation on a voice's way into its filter.
//!
//! It comes before the filter's sections and not inside them. So it saturates every type alike,
//! and the filter is as stable with it as without.

use super::shared::Frame;
use crate::dsp::{Block, DcBlocker, Oversampled, Oversampler, Saturation, Signal};
use crate::engine::api::settings::Mode;
use crate::engine::parameters::Parameter;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct VoiceDrive {
    pub sides: [(Oversampler, DcBlocker); 2],
    /// The sample up to which `sides` has been fed.
    until: u64,
}

#[derive(Debug, Default)]
pub(crate) struct DriveBuffers {
    saturation: Saturation,
    oversampled: Oversampled,
    driven: Block,
    clean: Block,
}

impl VoiceDrive {
    /// Saturates one or two channels in place. Oversampling delays the sound a little, so taking up
    /// or leaving it is a crossfade. As for a filter, the way in fades the input, and the way out the output.
    #[inline(never)]
    pub fn render(
        &mut self,
        Frame { span, shared, signals }: Frame,
        buffers: &mut DriveBuffers,
        channels: &mut [Block],
    ) {
        let (run, DriveBuffers { saturation, oversampled, driven, clean }) = (span.run, buffers);
        if std::mem::replace(&mut self.until, span.end()) != span.now {
            self.sides = Default::default();
        }
        saturation.set_drive(run, &signals[Parameter::FilterDrive]);
        let (input_share, output_share, clean_share) = match shared.drive.both() {
            Some([(true, entering), (_, leaving)]) => (entering, Signal::ONE, leaving),
            Some([(false, entering), (_, leaving)]) => (Signal::ONE, leaving, entering),
            None => (Signal::ONE, Signal::ONE, Signal::ZERO),
        };
        for (channel, (oversampler, dc_blocker)) in channels.iter_mut().zip(&mut self.sides) {
            driven.set(run, channel, input_share);
            saturation.shape(run, oversampler.up(run, driven, oversampled));
            oversampler.down(run, oversampled, driven);
            // A drone may be an LFO, which is nothing but DC.
            if shared.settings.mode != Mode::Drone {
                dc_blocker.filter(run, shared.at.inverse_sample_rate, driven);
            }
            clean.set(run, channel, clean_share);
            channel.set(run, driven, output_share);
            channel.add(run, clean, Signal::ONE);
        }
    }
}
