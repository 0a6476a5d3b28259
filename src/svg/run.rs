//! Pictures of what an observer sees.

use super::{BLUE, Canvas, GREEN, GREY, ORANGE, RED};
use crate::run::observe::{Pattern, Round};

const MARGIN: f64 = 64.0;
/// More bars would be thinner than three points, and more labels would overlap.
const MAX_BARS: usize = 200;
const MAX_LABELS: usize = 16;

/// The pattern of an F4 matrix, in under 2 MB whatever its size. A darker cell is denser.
///
/// The reducers form the blocks A, which is triangular, and B. The rows to reduce form C and D.
pub fn matrix(pattern: &Pattern) -> String {
    const SIDE: f64 = 512.0;
    let (rows, columns) = pattern.size();
    let grid = pattern.grid();
    let pivots = pattern.pivots();
    let mut canvas = Canvas::new(
        SIDE + 2.0 * MARGIN,
        SIDE + 2.0 * MARGIN,
        &format!("F4 matrix, {rows} × {columns}, with {pivots} reducers"),
    );
    let cell = (SIDE / grid.1.max(1) as f64, SIDE / grid.0.max(1) as f64);
    let split = (SIDE * pivots as f64 / columns.max(1) as f64, SIDE * pivots as f64 / rows.max(1) as f64);
    for (row, column) in (0..grid.0).flat_map(|row| (0..grid.1).map(move |column| (row, column))) {
        let x = column as f64 * cell.0;
        let y = row as f64 * cell.1;
        let density = pattern.density(row, column);
        if density > 0.0 {
            let colour = [[BLUE, GREEN], [ORANGE, RED]][usize::from(y + cell.1 / 2.0 > split.1)]
                [usize::from(x + cell.0 / 2.0 > split.0)];
            canvas.rectangle((MARGIN + x, MARGIN + y), cell, colour, 0.15 + 0.85 * density.sqrt());
        }
    }
    for (x, y) in [(0.0, 0.0), split, (SIDE, SIDE)] {
        canvas.line((MARGIN + x, MARGIN), (MARGIN + x, MARGIN + SIDE), "black");
        canvas.line((MARGIN, MARGIN + y), (MARGIN + SIDE, MARGIN + y), "black");
    }
    canvas.text((MARGIN, MARGIN - 8.0), "start", "columns with a reducer");
    canvas.text((MARGIN + SIDE, MARGIN - 8.0), "end", "free columns");
    let blocks =
        [(BLUE, "A: reducers"), (GREEN, "B: their tails"), (ORANGE, "C: to eliminate"), (RED, "D: what remains")];
    canvas.legend((MARGIN, SIDE + 1.5 * MARGIN), &blocks);
    canvas.finish()
}

/// The step degree and the time of each round, as two charts. Beyond 200 rounds, neighbours share a bar.
pub fn rounds(rounds: &[Round]) -> String {
    const WIDTH: f64 = 560.0;
    const HEIGHT: f64 = 150.0;
    let share = rounds.len().div_ceil(MAX_BARS).max(1);
    let degrees: Vec<f64> =
        rounds.chunks(share).map(|rounds| rounds.iter().map(|round| round.degree as f64).fold(0.0, f64::max)).collect();
    let times: Vec<f64> =
        rounds.chunks(share).map(|rounds| rounds.iter().map(|round| round.time.as_secs_f64() * 1e3).sum()).collect();
    let mut canvas = Canvas::new(
        WIDTH + 2.0 * MARGIN,
        2.0 * HEIGHT + 3.0 * MARGIN,
        &format!("Step degree and time of {} rounds", rounds.len()),
    );
    for (chart, (values, name, colour, places)) in
        [(degrees, "step degree", BLUE, 0), (times, "milliseconds", ORANGE, 1)].into_iter().enumerate()
    {
        let bottom = (MARGIN + HEIGHT) * (chart + 1) as f64;
        let step = WIDTH / values.len().max(1) as f64;
        let most = values.iter().copied().fold(0.1, f64::max);
        canvas.text((MARGIN, bottom - HEIGHT - 10.0), "start", name);
        for (value, colour) in [(0.0, "black"), (most, GREY)] {
            canvas.line(
                (MARGIN, bottom - HEIGHT * value / most),
                (MARGIN + WIDTH, bottom - HEIGHT * value / most),
                colour,
            );
            canvas.text((MARGIN - 6.0, bottom - HEIGHT * value / most + 4.5), "end", &format!("{value:.places$}"));
        }
        for (index, value) in values.iter().enumerate() {
            let left = MARGIN + index as f64 * step;
            let height = HEIGHT * value / most;
            canvas.rectangle((left + 0.1 * step, bottom - height), (0.8 * step, height), colour, 1.0);
            if index.is_multiple_of(values.len().div_ceil(MAX_LABELS)) {
                canvas.text((left + step / 2.0, bottom + 17.0), "middle", &(index * share + 1).to_string());
            }
        }
    }
    canvas.text((MARGIN + WIDTH / 2.0, 2.0 * HEIGHT + 2.65 * MARGIN), "middle", "round");
    canvas.finish()
}
