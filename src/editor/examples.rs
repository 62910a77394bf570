//! The examples that the page offers.

/// A file's name and content.
type File = (&'static str, &'static str);

pub(super) struct Example {
    pub title: &'static str,
    pub diagram: File,
    pub goal: Option<File>,
    pub rules: Option<File>,
}

macro_rules! file {
    ($name:literal) => {
        ($name, include_str!(concat!("../../examples/", $name)))
    };
}

pub(super) const EXAMPLES: [Example; 7] = [
    Example {
        title: "Two phases and two antipodes: a first proof, with rules of one's own",
        diagram: file!("tutorial/first.zx"),
        goal: Some(file!("tutorial/second.zx")),
        rules: Some(file!("tutorial/mine.rules")),
    },
    Example {
        title: "Teleportation is the identity channel",
        diagram: file!("teleportation.zx"),
        goal: Some(file!("identity_channel.zx")),
        rules: None,
    },
    Example {
        title: "A phase between H-boxes is a shift, for every prime",
        diagram: file!("conjugated_phase.zx"),
        goal: Some(file!("shift.zx")),
        rules: None,
    },
    Example {
        title: "Two encoding circuits are equal",
        diagram: file!("encoder.chp"),
        goal: Some(file!("encoder_line.qasm")),
        rules: None,
    },
    Example { title: "The three-qutrit code", diagram: file!("qutrit_code.zx"), goal: None, rules: None },
    Example { title: "Recovering an erased qutrit", diagram: file!("qutrit_code_erasure.zx"), goal: None, rules: None },
    Example {
        title: "The five-qudit code, from its check matrix",
        diagram: file!("five_qudit_code.mtx"),
        goal: None,
        rules: None,
    },
];
