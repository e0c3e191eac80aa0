//! Paints the HUD: rows of text above a chart with one bar for each frame.

use std::time::Duration;

type Bgra = [u8; 4];

const BACKGROUND: Bgra = [0x20, 0x20, 0x20, 0xff];
const TEXT: Bgra = [0xff; 4];
const BAR: Bgra = [0x40, 0xc0, 0x40, 0xff];
const MARKED_BAR: Bgra = [0x40, 0x40, 0xff, 0xff];

/// The side of a glyph's dot, and the width of a bar, in pixels.
const DOT: usize = 2;
const MARGIN: usize = 4;
/// A glyph has five dots by five, and a gap.
const ADVANCE: usize = 6 * DOT;
const LINE: usize = 7 * DOT;
const COLUMNS: usize = 14;
const ROWS: usize = 4;
/// One pixel for each millisecond.
const CHART_HEIGHT: usize = 34;

pub const WIDTH: usize = 2 * MARGIN + COLUMNS * ADVANCE;
pub const HEIGHT: usize = 2 * MARGIN + ROWS * LINE + CHART_HEIGHT;
pub const BARS: usize = COLUMNS * ADVANCE / DOT;

/// Only what the panel says. The rows run from the top.
const GLYPHS: [(char, &str); 25] = [
    ('0', ".###. #...# #...# #...# .###."),
    ('1', "..#.. .##.. ..#.. ..#.. .###."),
    ('2', "####. ....# .###. #.... #####"),
    ('3', "####. ....# .###. ....# ####."),
    ('4', "#..#. #..#. ##### ...#. ...#."),
    ('5', "##### #.... ####. ....# ####."),
    ('6', ".###. #.... ####. #...# .###."),
    ('7', "##### ....# ...#. ..#.. ..#.."),
    ('8', ".###. #...# .###. #...# .###."),
    ('9', ".###. #...# .#### ....# .###."),
    ('.', "..... ..... ..... ..... ..#.."),
    ('A', ".###. #...# ##### #...# #...#"),
    ('C', ".#### #.... #.... #.... .####"),
    ('D', "####. #...# #...# #...# ####."),
    ('E', "##### #.... ####. #.... #####"),
    ('F', "##### #.... ####. #.... #...."),
    ('I', ".###. ..#.. ..#.. ..#.. .###."),
    ('L', "#.... #.... #.... #.... #####"),
    ('M', "#...# ##.## #.#.# #...# #...#"),
    ('O', ".###. #...# #...# #...# .###."),
    ('P', "####. #...# ####. #.... #...."),
    ('R', "####. #...# ####. #..#. #...#"),
    ('S', ".#### #.... .###. ....# ####."),
    ('T', "##### ..#.. ..#.. ..#.. ..#.."),
    ('W', "#...# #...# #.#.# ##.## #...#"),
];

#[derive(Clone, Copy)]
pub struct Bar {
    pub time: Duration,
    pub is_marked: bool,
}

/// Rows from the top.
pub struct Panel(Vec<[Bgra; WIDTH]>);

impl Panel {
    /// Each row is a label, and a value that stands at the right.
    pub fn paint(rows: &[(&str, String); ROWS], bars: impl Iterator<Item = Bar>) -> Self {
        let mut panel = Self(vec![[BACKGROUND; WIDTH]; HEIGHT]);
        for (row, (label, value)) in rows.iter().enumerate() {
            let text = format!("{label}{value:>room$}", room = COLUMNS - label.len());
            for (column, letter) in text.chars().take(COLUMNS).enumerate() {
                panel.write(MARGIN + column * ADVANCE, MARGIN + row * LINE, letter);
            }
        }
        for (index, bar) in bars.take(BARS).enumerate() {
            let height = (bar.time.as_millis() + 1).min(CHART_HEIGHT as u128) as usize;
            let color = if bar.is_marked { MARKED_BAR } else { BAR };
            panel.fill(MARGIN + index * DOT, HEIGHT - MARGIN - height, height, color);
        }
        panel
    }

    fn write(&mut self, left: usize, top: usize, letter: char) {
        let Some((_, glyph)) = GLYPHS.iter().find(|(known, _)| *known == letter) else { return };
        for (y, row) in glyph.split(' ').enumerate() {
            for (x, _) in row.match_indices('#') {
                self.fill(left + x * DOT, top + y * DOT, DOT, TEXT);
            }
        }
    }

    /// A rectangle that is one dot wide.
    fn fill(&mut self, left: usize, top: usize, height: usize, color: Bgra) {
        self.0[top..top + height].iter_mut().for_each(|row| row[left..left + DOT].fill(color));
    }

    /// The bytes of the top left part, in GL's order of rows.
    pub fn upside_down(&self, width: usize, height: usize) -> Vec<u8> {
        let rows: Vec<&[u8]> = self.0[..height].iter().rev().map(|row| row[..width].as_flattened()).collect();
        rows.concat()
    }
}
