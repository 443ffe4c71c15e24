//! Colours that survive colour blindness, on a light or a dark ground.

/// From Paul Tol's vibrant and muted schemes: those of middle lightness, ordered so that neighbours
/// differ most.
const BASE: [[u8; 3]; 8] = [
    [0x00, 0x77, 0xbb],
    [0xee, 0x77, 0x33],
    [0x00, 0x99, 0x88],
    [0xee, 0x33, 0x77],
    [0x33, 0xbb, 0xee],
    [0xcc, 0x33, 0x11],
    [0xaa, 0x44, 0x99],
    [0x99, 0x99, 0x33],
];

/// A colour that no other index has. Past the first eight they are lighter and darker shades, so
/// colour is never the only cue: every lane and curve also has a label.
pub(crate) fn colour(index: usize) -> String {
    let round = index / BASE.len();
    let (towards, step) = (if round % 2 == 1 { 0.0 } else { 255.0 }, round.div_ceil(2) as f64);
    let share = if round == 0 { 0.0 } else { 0.04 + 0.24 / step.sqrt() };
    let [red, green, blue] = BASE[index % BASE.len()]
        .map(|part| (f64::from(part) * (1.0 - share) + towards * share).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
