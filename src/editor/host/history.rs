//! What has been done in the window, to undo and redo. What the host does is not here, and an
//! undo leaves it alone.

use std::collections::{HashSet, VecDeque};

use crate::dsp::Recording;
use crate::patch::{Assets, Id, Origin, Sound};

const MOST_STEPS: usize = 500;

/// About what a recording takes in memory.
const RECORDING_BYTES_PER_SECOND: f64 = 340e3;

/// Of the tables, recordings and tunings that the steps keep alive.
const MOST_BYTES: usize = 64 << 20;

/// The parts of the sound that something has changed, as they were before it. To put them back
/// changes the same parts, and so gives the step that leads forwards again.
#[derive(Clone, Default)]
pub struct Step {
    pub name: String,
    /// Whether it loaded a preset or a file, as browsing does many times over.
    pub is_load: bool,
    pub travels: Vec<(Id, f32)>,
    pub assets: Option<Assets>,
    /// The preset that was loaded, if any was, when this is the whole sound.
    pub origin: Option<Option<Origin>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Back,
    Forward,
}

#[derive(Default)]
pub struct History {
    /// To undo and to redo, each with the next at its end.
    stacks: [VecDeque<Step>; 2],
    /// The last edited sound that a preset has replaced. It is never dropped for room.
    pub set_aside: Option<Step>,
    /// The count of restored sounds that the steps belong to.
    restored: u32,
}

impl History {
    /// Forgets the steps once the host has replaced the sound. Returns whether it has.
    pub fn follow(&mut self, restored: u32) -> bool {
        let replaced = std::mem::replace(&mut self.restored, restored) != restored;
        self.stacks.iter_mut().filter(|_| replaced).for_each(VecDeque::clear);
        replaced
    }

    /// Takes a new edit, after which nothing can be redone.
    ///
    /// For room, the middle of a run of browsing goes first. The step before it puts back all
    /// that it would, so what was there before the browsing can still be reached.
    pub fn record(&mut self, step: Step) {
        let [undo, redo] = &mut self.stacks;
        redo.clear();
        undo.push_back(step);
        while is_overfull(undo) && undo.len() > 1 {
            let browsed = (1..undo.len() - 1).find(|&index| undo[index - 1].covers(&undo[index]));
            undo.remove(browsed.unwrap_or(0));
        }
    }

    /// Takes an edited sound that is being replaced, before the step that replaces it.
    /// Automation makes every preset look edited, and those must not push out the user's own work.
    pub fn put_aside(&mut self, sound: Step) {
        let worked_on = self.next(Direction::Back).is_some_and(|last| last.origin.is_none());
        let only_copy = sound.origin.iter().flatten().any(|origin| origin.edited);
        if worked_on || only_copy || self.set_aside.is_none() {
            self.set_aside = Some(sound);
        }
    }

    pub fn next(&self, direction: Direction) -> Option<&Step> {
        self.stacks[direction as usize].back()
    }

    pub fn take(&mut self, direction: Direction) -> Option<Step> {
        self.stacks[direction as usize].pop_back()
    }

    /// Takes the step that reverses one which went in this direction. That needs no room: the
    /// steps and the sound together hold the same files as before.
    pub fn went(&mut self, direction: Direction, reverse: Step) {
        let [undo, redo] = &mut self.stacks;
        if direction == Direction::Back { redo } else { undo }.push_back(reverse);
    }
}

fn is_overfull(steps: &VecDeque<Step>) -> bool {
    let files: HashSet<(usize, usize)> = steps.iter().flat_map(Step::files).collect();
    steps.len() > MOST_STEPS || files.iter().map(|file| file.1).sum::<usize>() > MOST_BYTES
}

impl From<Sound> for Step {
    fn from(Sound { travels, assets, origin }: Sound) -> Self {
        let (name, travels) = ("Load preset".into(), travels.into());
        Self { name, is_load: true, travels, assets: Some(assets), origin: Some(origin) }
    }
}

impl Step {
    /// Whether both are loads of one kind, and this puts back all that `later` does.
    fn covers(&self, later: &Self) -> bool {
        let has = |id: Id| self.travels.iter().any(|travel| travel.0 == id);
        self.name == later.name && self.is_load && later.travels.iter().all(|&(id, _)| has(id))
    }

    /// The address and the size of each file's contents, which steps share.
    fn files(&self) -> impl Iterator<Item = (usize, usize)> {
        fn place<T: ?Sized>(contents: &T) -> (usize, usize) {
            (std::ptr::from_ref(contents).addr(), size_of_val(contents))
        }
        let loaded = self.origin.iter().flatten().map(|origin| &origin.preset.assets);
        self.assets.iter().chain(loaded).flat_map(|assets| {
            let texts = assets.scale().into_iter().chain(assets.keymap());
            let tables = assets.customs.iter().filter_map(|custom| custom.table.as_ref());
            let recording = |it: &Recording| {
                (place(it.bytes()).0, (it.seconds() * RECORDING_BYTES_PER_SECOND) as usize)
            };
            texts
                .map(|text| place(&*text.content))
                .chain(tables.map(|table| place(table.content.samples())))
                .chain(assets.recordings.zones().iter().map(recording))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::table::Table;
    use crate::patch::Named;

    fn undone(history: &mut History) -> Vec<Step> {
        std::iter::from_fn(|| history.take(Direction::Back)).collect()
    }

    #[test]
    fn the_oldest_steps_make_room() {
        let mut history = History::default();
        for turn in 0..2000 {
            history.record(Step { travels: vec![(Id::Pan, turn as f32)], ..Step::default() });
        }
        let steps = undone(&mut history);
        assert_eq!((steps.len(), steps[499].travels[0].1), (500, 1500.0));
    }

    #[test]
    fn undoing_never_costs_a_step_that_could_be_redone() {
        let load = |samples: usize| {
            let content = Table::new(vec![0.5; samples].into(), 8192).unwrap();
            let mut assets = Assets::default();
            assets.customs[0].table = Some(Named { name: String::new(), content });
            Step { assets: Some(assets), ..Step::default() }
        };
        let mut history = History::default();
        (0..16).for_each(|_| history.record(load(1 << 20)));
        (0..5).for_each(|_| history.record(Step::default()));
        for undone in [(); 5].map(|()| Step::default()).into_iter().chain([load(1 << 21)]) {
            history.take(Direction::Back);
            history.went(Direction::Back, undone);
        }
        assert_eq!(std::iter::from_fn(|| history.take(Direction::Forward)).count(), 6);
    }

    #[test]
    fn browsing_large_tables_is_bounded_and_keeps_the_way_back() {
        let mut history = History::default();
        for index in 0..40 {
            let content = Table::new(vec![0.5; 1 << 20].into(), 2048).unwrap();
            let mut assets = Assets::default();
            assets.customs[0].table = Some(Named { name: index.to_string(), content });
            history.record(Step { assets: Some(assets), is_load: true, ..Step::default() });
        }
        let name = |step: Step| {
            step.assets.unwrap().customs[0].table.clone().unwrap().name.parse().unwrap()
        };
        let names: Vec<u32> = undone(&mut history).into_iter().map(name).collect();
        assert_eq!(names, (25..40).rev().chain([0]).collect::<Vec<_>>());
    }
}
