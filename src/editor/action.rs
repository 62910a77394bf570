//! What the page can ask. `page/types.d.ts` has the answers.

use serde::{Deserialize, Serialize};

use crate::api::{Edit, Keepsake, Pick, Places, Selection, Spot};

#[derive(Debug, Deserialize)]
pub(super) struct Request {
    /// That of the view on which the user acted.
    pub revision: Option<u64>,
    #[serde(default)]
    pub ticket: String,
    #[serde(flatten)]
    pub action: Action,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Mode {
    #[default]
    Draw,
    Prove,
    Rules,
}

/// One of the three texts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Pane {
    #[default]
    Diagram,
    Goal,
    Rules,
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
pub(super) enum Action {
    Question(Question),
    Change(Change),
}

/// These change nothing.
#[derive(Debug, Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
pub(super) enum Question {
    /// Everything, for a page that has just loaded.
    View,
    Files,
    Copy {
        vertices: Vec<String>,
    },
    Offers {
        selection: Selection,
    },
    Why {
        rule: String,
        selection: Selection,
    },
    /// The verdicts on the loaded rules.
    Check,
    /// Whether the goal means something else than the diagram.
    Compare,
}

#[derive(Debug, Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
pub(super) enum Change {
    Show {
        mode: Mode,
        pane: Option<Pane>,
    },
    /// Centres the neighbourhood that is shown of a large diagram.
    Focus {
        vertices: Vec<String>,
    },
    Type {
        pane: Pane,
        text: String,
    },
    Edit {
        edits: Vec<Edit>,
    },
    Tidy,
    Goal {
        from: GoalSource,
    },
    GoalRule {
        rule: String,
    },
    Apply {
        selection: Selection,
        pick: Pick,
    },
    Run {
        strategy: String,
    },
    /// At both ends.
    Normalise,
    Search {
        using: Vec<String>,
    },
    Split {
        on: String,
    },
    Unsplit,
    Assume {
        guard: String,
    },
    Go {
        case: Option<usize>,
        end: Option<usize>,
        spot: Option<Spot>,
    },
    Step {
        later: bool,
    },
    Undo {
        redo: bool,
    },
    Shift {
        places: Places,
    },
    /// Goes back to an attempt on the shelf, with its diagrams.
    Restore {
        attempt: usize,
    },
    Lemma {
        name: String,
    },
    New,
    Open {
        name: String,
        as_goal: bool,
        options: OpenOptions,
    },
    Example {
        number: usize,
    },
    Resume {
        id: u64,
    },
    /// `replacing` is the fingerprint of a file that the user has agreed to replace.
    Save {
        what: Saved,
        name: String,
        replacing: Option<String>,
    },
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum GoalSource {
    None,
    /// Only the diagram's boundaries.
    Blank,
    /// The diagram as it is shown.
    Copy,
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct OpenOptions {
    pub state: bool,
    pub ignore_noise: bool,
    pub drop_final_measurements: bool,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Saved {
    /// The diagram at the step that is shown.
    Step,
    #[serde(untagged)]
    Pane(Pane),
    #[serde(untagged)]
    Proof(Keepsake),
}
