//! What Yosys and VTR write that is no part of the circuit.

use super::model::{Element, Global, Kind, Model};
use crate::lines::all_lines;

/// The constants that VTR's flow writes beside `unconn`.
const VTR_CONSTANTS: [&str; 2] = ["gnd", "vcc"];

/// Marks the global signals, the constants that may be unused, and the buffers that are mere wires.
pub(super) fn interpret(models: &mut [Model<'_>], text: &str) {
    let mut comments = all_lines(text).take_while(|line| line.is_done());
    let is_from_yosys =
        comments.any(|line| line.text.split_whitespace().take(4).eq(["#", "Generated", "by", "Yosys"]));
    for model in models {
        mark_globals(model);
        let is_from_vtr =
            model.signal(Global::Unconnected.name()).is_some_and(|signal| signal.global.is_some());
        let Model { elements, signals, is_revised, .. } = model;
        // Globals get their cells once for the whole design.
        elements
            .retain(|element| !element.is_constant() || signals[element.pins[0] as usize].global.is_none());
        for element in elements {
            let is_vtr_constant = |element: &Element<'_>| {
                is_from_vtr && VTR_CONSTANTS.contains(&signals[element.pins[0] as usize].name)
            };
            if element.is_constant() && (is_from_yosys || is_vtr_constant(element)) {
                element.kind = Kind::SpareConstant;
                *is_revised = true;
            } else if matches!(element.kind, Kind::Buffer) && is_from_yosys && element.name.is_none() {
                // Yosys writes a buffer for each further name of a wire, such as a port of a flattened module.
                element.kind = Kind::Alias;
                *is_revised = true;
            }
        }
    }
}

/// A signal with a global's name is that global, unless the model gives it a meaning of its own.
fn mark_globals(model: &mut Model<'_>) {
    for global in Global::ALL {
        let Some(&id) = model.signal_ids.get(global.name()) else { continue };
        let is_computed = |element: &Element<'_>| {
            matches!(element.kind, Kind::Logic | Kind::Latch | Kind::Buffer)
                && element.pins[0] == id
                && !element.is_constant()
        };
        let signal = &mut model.signals[id as usize];
        if !(signal.is_input || signal.is_output || signal.is_clock || model.elements.iter().any(is_computed))
        {
            signal.global = Some(global);
            model.is_revised = true;
        }
    }
}
