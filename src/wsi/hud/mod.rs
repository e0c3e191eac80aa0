//! `TACHYLITE_HUD`: the frame time, draws and pipeline compiles, in a window's top left corner.
//!
//! The panel is painted on the host, and laid over a copy of the finished frame. So it needs no GL state and no
//! pipeline of its own, reaches every kind of output, and is in nothing that the program can read back.

mod panel;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use tachylite_format::Format;
use tachylite_vulkan::{Aspects, Attachment, Blit, Counters, Image, ImageDescription, Recorder, Region};

use self::panel::{Bar, Panel};
use crate::Result;

/// Times that changed with every frame could not be read.
const TIME_TO_READ: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(crate) struct Hud {
    /// The frame with the panel on it.
    composed: Option<Image>,
    /// As they were once the last frame had been shown, so that showing it does not count.
    counted: Counters,
    compiles: u64,
    last_frame: Option<Instant>,
    /// The latest frames, oldest first.
    history: VecDeque<Bar>,
    gathering: Times,
    displayed: Times,
}

/// The times of some consecutive frames.
#[derive(Clone, Copy, Default)]
struct Times {
    frames: u32,
    total: Duration,
    worst: Duration,
}

impl Hud {
    pub fn if_wanted() -> Option<Self> {
        std::env::var_os("TACHYLITE_HUD").is_some_and(|value| !value.is_empty() && value != "0").then(Self::default)
    }

    /// Calls `show` with a copy of `frame` that has the panel on it.
    pub fn show_over(
        &mut self,
        recorder: &mut Recorder,
        frame: &Image,
        show: impl FnOnce(&mut Recorder, &Image) -> Result<()>,
    ) -> Result<()> {
        let panel = self.measure(recorder.counters());
        let shown = self.compose(recorder, frame, &panel).and_then(|composed| show(recorder, &composed));
        self.counted = recorder.counters();
        shown
    }

    fn measure(&mut self, counters: Counters) -> Panel {
        // Another context may have drawn the last frame, with counts of its own.
        let draws = counters.draws.saturating_sub(self.counted.draws);
        let compiles = counters.pipelines.saturating_sub(self.counted.pipelines);
        self.compiles += compiles;
        let now = Instant::now();
        if let Some(last) = self.last_frame.replace(now) {
            self.add_frame(Bar { time: now - last, is_marked: compiles > 0 });
        }
        let milliseconds = |time: Duration| format!("{:.1} MS", time.as_secs_f64() * 1000.0);
        let rows = [
            ("FRAME", milliseconds(self.displayed.total / self.displayed.frames.max(1))),
            ("WORST", milliseconds(self.displayed.worst)),
            ("DRAWS", draws.to_string()),
            ("COMPILES", self.compiles.to_string()),
        ];
        Panel::paint(&rows, self.history.iter().copied())
    }

    fn add_frame(&mut self, frame: Bar) {
        if self.history.len() == panel::BARS {
            self.history.pop_front();
        }
        self.history.push_back(frame);
        let Times { frames, total, worst } = self.gathering;
        self.gathering = Times { frames: frames + 1, total: total + frame.time, worst: worst.max(frame.time) };
        if self.gathering.total >= TIME_TO_READ || self.displayed.frames == 0 {
            self.displayed = std::mem::take(&mut self.gathering);
        }
    }

    fn compose(&mut self, recorder: &mut Recorder, frame: &Image, panel: &Panel) -> Result<Image> {
        let ImageDescription { width, height, format, .. } = *frame.description();
        let description = ImageDescription::flat(Format::B8G8R8A8Unorm, width, height);
        let composed = match self.composed.take().filter(|image| *image.description() == description) {
            Some(image) => image,
            None => Image::new(recorder.device(), &description)?,
        };
        let source = Attachment { format: format.to_linear(), ..Attachment::new(frame, 0, 0) };
        recorder.blit(&Blit::whole(&source, &Attachment::new(&composed, 0, 0)))?;

        let [columns, rows] = [width.min(panel::WIDTH as u32), height.min(panel::HEIGHT as u32)];
        let corner = Region { level: 0, offset: [0, height - rows, 0], size: [columns, rows, 1] };
        recorder.write_image(
            &composed,
            &corner,
            Aspects::COLOR,
            &panel.upside_down(columns as usize, rows as usize),
        )?;
        Ok(self.composed.insert(composed).clone())
    }
}
