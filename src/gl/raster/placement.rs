//! Where the pixels of a zoomed rectangle land (GL 2.1 §3.6.4, "Conversion to Fragments").

use std::ops::Range;

use tachylite_vulkan::Rect;

/// Pixel (n, m) gives the fragments whose centres lie between `origin + zoom * (n, m)` and the same of (n + 1, m + 1).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Placement {
    pub origin: [f64; 2],
    pub zoom: [f64; 2],
}

/// The part of a pixel rectangle that can be seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Visible {
    /// In the rectangle.
    pub pixels: Rect,
    /// In the window.
    pub fragments: Rect,
    /// Of the first of `pixels`.
    pub placement: Placement,
}

fn span(start: i32, size: u32) -> Range<f64> {
    f64::from(start)..f64::from(start) + f64::from(size)
}

impl Placement {
    /// For a rectangle that is shown as it is, with its corner here.
    pub fn at(x: i32, y: i32) -> Self {
        Self { origin: [x.into(), y.into()], zoom: [1.0; 2] }
    }

    /// What the given pixels show inside `area`, if anything.
    pub fn clip(self, pixels: Rect, area: Rect) -> Option<Visible> {
        let (columns, xs) = self.clip_axis(0, span(pixels.x, pixels.width), span(area.x, area.width))?;
        let (rows, ys) = self.clip_axis(1, span(pixels.y, pixels.height), span(area.y, area.height))?;
        let rect = |across: Range<i32>, up: Range<i32>| Rect {
            x: across.start,
            y: up.start,
            width: across.len() as u32,
            height: up.len() as u32,
        };
        let origin = [self.edge(0, columns.start.into()), self.edge(1, rows.start.into())];
        Some(Visible { pixels: rect(columns, rows), fragments: rect(xs, ys), placement: Self { origin, ..self } })
    }

    /// The column or row that a fragment comes from.
    pub fn pixel(self, axis: usize, fragment: i32) -> f64 {
        ((f64::from(fragment) + 0.5 - self.origin[axis]) / self.zoom[axis]).floor()
    }

    fn edge(self, axis: usize, pixel: f64) -> f64 {
        self.origin[axis] + self.zoom[axis] * pixel
    }

    fn clip_axis(self, axis: usize, pixels: Range<f64>, area: Range<f64>) -> Option<(Range<i32>, Range<i32>)> {
        let [one, other] = [pixels.start, pixels.end].map(|pixel| (self.edge(axis, pixel) - 0.5).ceil());
        if !(one.is_finite() && other.is_finite()) {
            return None;
        }
        let fragments = one.min(other).max(area.start) as i32..one.max(other).min(area.end) as i32;
        if fragments.is_empty() {
            return None;
        }
        let source = |fragment| self.pixel(axis, fragment).min(pixels.end - 1.0).max(pixels.start) as i32;
        let [first, last] = [source(fragments.start), source(fragments.end - 1)];
        Some((first.min(last)..first.max(last) + 1, fragments))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WINDOW: Rect = Rect { x: 0, y: 0, width: 10, height: 10 };

    #[test]
    fn only_pixels_that_reach_the_window_are_kept() {
        let placement = Placement { origin: [-5.0, 8.0], zoom: [2.0, 1.0] };
        let visible = placement.clip(Rect::sized(100, 100), WINDOW).unwrap();
        assert_eq!(visible.pixels, Rect { x: 2, y: 0, width: 6, height: 2 });
        assert_eq!(visible.fragments, Rect { x: 0, y: 8, width: 10, height: 2 });
        assert_eq!(visible.placement.origin, [-1.0, 8.0]);
    }

    #[test]
    fn a_negative_zoom_reflects_about_the_origin() {
        let visible = Placement { origin: [0.0, 3.0], zoom: [1.0, -1.0] }.clip(Rect::sized(1, 5), WINDOW).unwrap();
        assert_eq!((visible.pixels, visible.fragments), (Rect::sized(1, 3), Rect::sized(1, 3)));
        assert_eq!(visible.placement.pixel(1, 2), 0.0);
    }

    #[test]
    fn a_zoom_of_nothing_or_no_number_shows_nothing() {
        for zoom in [0.0, f64::NAN, f64::INFINITY] {
            assert_eq!(Placement { origin: [1.0; 2], zoom: [zoom; 2] }.clip(Rect::sized(4, 4), WINDOW), None);
        }
    }
}
