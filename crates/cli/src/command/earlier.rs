//! Files that Cutline 0.1 stored for a netlist that it misread. They open under that reading.

use std::collections::HashMap;
use std::path::Path;

use crate::Problem;
use crate::command::args::Rules;
use crate::command::input::Input;
use crate::command::terminal::note;
use crate::netlist_io::PartitionText;
use crate::parts::Partition;

impl Input {
    /// The reading that the `stored` file belongs to, by the test `fits`: today's, unless only the
    /// earlier one passes.
    pub fn reading_of(self, stored: &Path, parts: usize, fits: impl Fn(&Input) -> bool) -> Input {
        let Some(earlier) = self.earlier_if_only_it(parts, fits) else { return self };
        let (old, new) = (earlier.netlist.graph(), self.netlist.graph());
        note(&format!(
            "{} is for the old reading of {} by Cutline 0.1 ({} cells and {} nets), so that reading is used; \
             solve afresh for today's ({} and {})",
            stored.display(),
            self.name,
            old.cell_count(),
            old.net_count(),
            new.cell_count(),
            new.net_count()
        ));
        earlier
    }

    /// Cutline 0.1 had two sides only.
    fn earlier_if_only_it(&self, parts: usize, fits: impl Fn(&Input) -> bool) -> Option<Input> {
        let loaded = self.earlier.as_ref().filter(|_| parts == 2 && !fits(self))?.read().ok()?;
        Some(Input::of(self.name.clone(), self.files.clone(), loaded)).filter(fits)
    }

    /// Whether this reading has a two-way problem under `rules`, and it passes `test`.
    pub fn has_problem(&self, rules: &Rules, test: impl Fn(&Problem) -> bool) -> bool {
        self.request(rules).is_ok_and(|request| request.sides().is_some_and(test))
    }

    /// Whether a partition file has this reading's cells, and the nets and the cut that it states.
    pub fn fits_partition(&self, text: &PartitionText) -> bool {
        let (Ok(file), graph) = (text.read(&self.netlist), self.netlist.graph()) else { return false };
        let Some(cut) = file.partition.and_then(|partition| partition.cut(graph).ok()) else { return false };
        file.cut.is_none_or(|stated| stated == cut) && file.nets.is_none_or(|nets| nets == graph.net_count())
    }

    /// A partition to start from. One of the earlier reading is carried over by the cells' names, so
    /// that the problem that is solved is the right one.
    pub fn initial_partition(&self, path: &Path, parts: usize) -> anyhow::Result<Partition> {
        let text = PartitionText::load(path)?;
        let Some(earlier) = self.earlier_if_only_it(parts, |input| input.fits_partition(&text)) else {
            return Ok(self.partition(path, &text, parts)?.0);
        };
        note(&format!(
            "{} is for the old reading of {} by Cutline 0.1; its sides are carried over to today's cells",
            path.display(),
            self.name
        ));
        let (old, _) = earlier.partition(path, &text, parts)?;
        let sides: HashMap<_, _> = earlier
            .netlist
            .graph()
            .cells()
            .map(|cell| (earlier.netlist.cell_name(cell), old.part(cell)))
            .collect();
        let side_of = |cell| sides.get(&self.netlist.cell_name(cell)).copied().unwrap_or_default();
        Ok(Partition::new(self.netlist.graph().cells().map(side_of).collect()))
    }
}
