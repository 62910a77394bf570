//! Pictures are checked on their geometry, and not by the faults that the layout itself counts.

use super::figure::{Figure, Glyph};
use super::formula::Formula;
use super::geometry::{Point, Rect, point};
use super::layout;
use super::scene::{Mark, Scene, segments};
use super::{DrawOptions, Picture, PictureFormat};
use crate::algebra::{Prime, Zp};
use crate::circuit::{Circuit, Gate, Qudit};
use crate::diagram::random::{Recipe, shuffled};
use crate::diagram::{Diagram, Phase};
use crate::format::Input;
use crate::limits::Limits;
use crate::rule::{Direction, Item, Library};
use crate::syntax::{Source, read_diagram};

const SUM: &str = "prime 5; inputs a b; outputs c d; a -- u: Z -- c; b -- v: X -- X -- d; u -- v; scalar sqrt(p)";

const EVERY_GLYPH: &str = "prime 7; inputs a; outputs b
    a -M(3)-> u: Z(1, 2) -[2]- v: X(0, 5) -H- wire -H(2)- b; u -- u; v -- ground; star; scalar -i * omega^3";

fn diagram(text: &'static str) -> Diagram {
    read_diagram(&Source::new("test", text), None, &Limits::default()).unwrap()
}

fn scene(diagram: &Diagram) -> Scene {
    Picture::of_diagram(diagram, &DrawOptions::default()).unwrap().0
}

fn rule(name: &str) -> Picture {
    let item = Library::built_in().rule(name).unwrap().unwrap();
    Picture::of_rule(&item.rule, Direction::Forward, &DrawOptions::default()).unwrap()
}

fn place(scene: &Scene, name: &str) -> Point {
    scene.marks.iter().find(|mark| mark.name == name).unwrap().at
}

fn labels(scene: &Scene, glyph: Glyph) -> Vec<String> {
    scene.marks.iter().filter(|mark| mark.glyph == glyph).map(|mark| mark.label.to_string()).collect()
}

/// Marks over marks, wires through vertices that are not their ends, and wires that lie on one another.
fn faults(scene: &Scene) -> Vec<String> {
    let mut faults = Vec::new();
    let describe = |mark: &Mark| format!("{:?} `{}` {}", mark.glyph, mark.label, mark.name);
    for (index, mark) in scene.marks.iter().enumerate() {
        let under = scene.marks[..index].iter().filter(|other| other.area().overlaps(mark.area()));
        faults.extend(under.map(|other| format!("{} is over {}", describe(mark), describe(other))));
    }
    let is_vertex = |glyph| matches!(glyph, Glyph::Z | Glyph::X | Glyph::Multiplier | Glyph::Ground | Glyph::Point);
    for (index, wire) in scene.wires.iter().enumerate() {
        let pieces: Vec<_> = segments(&wire.path).collect();
        for (node, mark) in scene.marks.iter().enumerate() {
            if is_vertex(mark.glyph) && !wire.ends.contains(&node) && pieces.iter().any(|&s| mark.area().is_cut_by(s)) {
                faults.push(format!("wire {index} runs through {}", describe(mark)));
            }
        }
        let ends = [wire.path[0].start(), wire.path[wire.path.len() - 1].end()];
        if (0..2).any(|end| (ends[end] - scene.marks[wire.ends[end]].at).length() > 1.5) {
            faults.push(format!("wire {index} misses its end"));
        }
        let parallel = |other: [usize; 2]| other == wire.ends || other == [wire.ends[1], wire.ends[0]];
        for other in scene.wires[..index].iter().filter(|other| parallel(other.ends)) {
            if (other.path[0].at(0.5) - wire.path[0].at(0.5)).length() < 6.0 {
                faults.push(format!("wire {index} lies on a parallel one"));
            }
        }
    }
    faults
}

fn assert_ends_in_order(scene: &Scene, diagram: &Diagram) {
    for (ends, sign) in [(diagram.inputs(), -1.0), (diagram.outputs(), 1.0)] {
        let at: Vec<Point> = ends.iter().map(|&end| place(scene, &diagram.name(end).to_string())).collect();
        assert!(at.windows(2).all(|pair| pair[0].x == pair[1].x && pair[0].y < pair[1].y), "{diagram}");
        let wires = scene.wires.iter().filter(|wire| wire.ends.iter().any(|&end| scene.marks[end].glyph == Glyph::End));
        let held =
            wires.flat_map(|wire| wire.ends).map(|end| &scene.marks[end]).filter(|mark| mark.glyph != Glyph::End);
        assert!(at.iter().all(|end| held.clone().all(|mark| (end.x - mark.at.x) * sign > 0.0)), "{diagram}");
    }
}

fn random_circuit(qudits: usize, gates: usize, measured: bool, rng: &mut fastrand::Rng) -> Circuit {
    let prime = Prime::new(5).unwrap();
    let mut circuit = Circuit::new(prime, qudits);
    for _ in 0..gates {
        let first = rng.usize(..qudits);
        let [q, r] = [first, (first + rng.usize(1..qudits)) % qudits].map(Qudit::new);
        let unit = prime.element(rng.i64(1..5));
        circuit.push(match rng.u8(..if measured { 9 } else { 6 }) {
            0 => Gate::Phase(q, Phase { a: unit, b: Zp::ONE }),
            1 => Gate::Fourier(q, rng.u8(1..4)),
            2 => Gate::Shift(q, unit),
            3 => Gate::Multiply(q, unit),
            4 => Gate::Cz(q, r, unit),
            5 => Gate::Sum(q, r, unit),
            6 => Gate::Swap(q, r),
            7 => Gate::Measure(q),
            _ => Gate::Reset(q),
        });
    }
    circuit
}

#[test]
fn the_check_of_a_scene_finds_faults() {
    let mut scene = scene(&diagram(SUM));
    assert_eq!(faults(&scene), [""; 0]);
    scene.marks.push(Mark::new(place(&scene, "u"), Glyph::Note, Formula::words("x")));
    scene.marks.push(Mark::new(place(&scene, "u").towards(place(&scene, "v"), 0.5), Glyph::Z, Formula::default()));
    scene.wires.push(scene.wires[0].clone());
    assert_eq!(
        faults(&scene),
        ["Note `x`  is over Z `` u", "wire 5 runs through Z `` ", "wire 6 lies on a parallel one"]
    );
}

#[test]
fn random_multigraphs_have_no_label_over_another_and_no_wire_through_a_vertex() {
    let mut rng = fastrand::Rng::with_seed(6);
    for case in 0..100 {
        let prime = [3, 7, 101, 2_147_483_647][case % 4];
        let spiders = if case < 96 { rng.usize(1..9) } else { 25 };
        let recipe = Recipe::new(prime).spiders(spiders).edges(rng.usize(0..=2 * spiders + 2));
        let diagram = recipe.boundaries(rng.usize(0..4), rng.usize(0..4)).grounds(case % 3 / 2).generate(&mut rng);
        let options = DrawOptions { names: case % 5 == 0, ..DrawOptions::default() };
        let Picture(scene) = Picture::of_diagram(&diagram, &options).unwrap();
        assert_eq!(faults(&scene), [""; 0], "{diagram}");
        assert_eq!(scene.wires.len(), diagram.edges().len());
        assert_ends_in_order(&scene, &diagram);
    }
}

#[test]
fn the_reference_forms_are_drawn_cleanly() {
    for line in include_str!("../../tests/data/canonical.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let source = Source::new("case", case["canonical"].as_str().unwrap().to_owned());
        let diagram = read_diagram(&source, None, &Limits::default()).unwrap();
        let scene = scene(&diagram);
        assert_eq!(faults(&scene), [""; 0], "{diagram}");
        assert_ends_in_order(&scene, &diagram);
    }
}

#[test]
fn a_dense_graph_state_has_its_spiders_in_convex_position() {
    let mut text = "prime 7; outputs o0 o1 o2 o3 o4 o5 o6 o7 o8\n".to_owned();
    for i in 0..9 {
        text += &format!("s{i}: Z({i}, 1) -- o{i}\n");
        (0..i).for_each(|j| text += &format!("s{i} -H({})- s{j}\n", (i + j) % 6 + 1));
    }
    let scene = scene(&diagram(text.leak()));
    assert_eq!(faults(&scene), [""; 0]);
    let at: Vec<Point> = (0..9).map(|i| place(&scene, &format!("s{i}"))).collect();
    assert!(at.windows(3).all(|at| (at[1] - at[0]).cross(at[2] - at[1]) > 0.0));
    assert!((0..9).all(|i| at[i].y == place(&scene, &format!("o{i}")).y));
}

#[test]
fn circuits_are_drawn_cleanly_from_their_gates_and_from_either_diagram() {
    let mut rng = fastrand::Rng::with_seed(2);
    for case in 0..24 {
        let circuit = random_circuit(2 + case % 4, 14, case % 2 == 1, &mut rng);
        assert_eq!(
            faults(&Picture::of_input(&Input::Circuit(circuit.clone()), None, &DrawOptions::default()).unwrap().0),
            [""; 0]
        );
        for diagram in [circuit.to_textbook().0, circuit.to_diagram()] {
            let scene = scene(&diagram);
            assert_eq!(faults(&scene), [""; 0], "{diagram}");
            assert_ends_in_order(&scene, &diagram);
        }
    }
}

#[test]
fn a_circuit_is_recognised_whatever_the_order_of_its_lines() {
    let mut rng = fastrand::Rng::with_seed(3);
    for qudits in 2..8 {
        let (diagram, positions) = random_circuit(qudits, 60, false, &mut rng).to_textbook();
        let at = layout::diagram(&Figure::of(&diagram, false)).at;
        let rows: Vec<f64> = diagram.inputs().iter().map(|input| at[input.index()].y).collect();
        assert!(at.iter().zip(&positions).all(|(at, position)| at.y == rows[position.row]));
        let shuffled = shuffled(&diagram, &mut rng);
        let at = layout::diagram(&Figure::of(&shuffled, false)).at;
        let square = |[u, v]: [Point; 2]| u.x == v.x || u.y == v.y;
        assert!(shuffled.edges().iter().all(|edge| square(edge.ends.map(|end| at[end.index()]))), "{shuffled}");
    }
}

#[test]
fn inputs_are_left_of_everything_and_outputs_right() {
    let scene =
        scene(&diagram("prime 3; inputs a b; outputs c d; c -- u: Z -- a; u -- v: X -- b; u -- d; v -- Z -- u"));
    let inner = Rect::spanning([place(&scene, "u"), place(&scene, "v")]);
    assert!(place(&scene, "a").x < inner.min.x && inner.max.x < place(&scene, "c").x);
}

#[test]
fn a_multiplier_is_recognised_and_points_the_right_way() {
    use super::scene::Facing::{Left, Right};
    for (text, facing) in [
        ("prime 7; inputs a; outputs b; a -M(3)-> b", Right),
        ("prime 7; inputs a; outputs b; a -H(3)- wire -H(-1)- b", Right),
        ("prime 7; inputs a; outputs b; a -H(6)- wire -H(3)- b", Left),
    ] {
        let scene = scene(&diagram(text));
        assert_eq!(
            (labels(&scene, Glyph::Multiplier), labels(&scene, Glyph::Hadamard).len()),
            (vec!["3".to_owned()], 0)
        );
        assert_eq!(scene.marks.iter().find(|mark| mark.glyph == Glyph::Multiplier).unwrap().facing, facing);
    }
    let other = scene(&diagram("prime 7; inputs a; outputs b; a -H(3)- wire -H(2)- b"));
    assert_eq!((labels(&other, Glyph::Multiplier).len(), labels(&other, Glyph::Hadamard).len()), (0, 2));
}

#[test]
fn many_plain_wires_are_one_with_their_number() {
    let scene = scene(&diagram("prime 3; u: Z -[5000]- v: X; u -H- v; v -[8]- Z"));
    assert_eq!((labels(&scene, Glyph::Count), scene.wires.len()), (vec!["5000".to_owned()], 10));
    assert_eq!(faults(&scene), [""; 0]);
    let loops = diagram(format!("prime 3; u: Z{}", " -- u".repeat(201)).leak());
    assert_eq!(loops.to_svg(), Err(super::DrawError::TooManyParallel));
}

#[test]
fn open_wires_that_swap_do_not_share_a_line() {
    let figure = Figure::of(&diagram("prime 3; outputs x y; u: Z -- x; v: Z -- y; Z"), false);
    let at = [(300, 0), (300, 60), (0, 60), (0, 120), (150, 0)].map(|(x, y)| point(x.into(), y.into()));
    let scene = super::label::arrange(&figure, &layout::Plan::new(at.to_vec())).0;
    let middle = Rect::around(point(150.0, 60.0), point(4.0, 4.0));
    let passing = scene.wires.iter().filter(|wire| segments(&wire.path).any(|piece| middle.is_cut_by(piece)));
    assert_eq!((passing.count(), faults(&scene)), (1, vec![]));
}

#[test]
fn a_label_is_negative_only_when_that_is_shorter() {
    let scene = scene(&diagram("prime 65537; Z(-2, 40000); X(65000, 7); mixed"));
    assert_eq!((labels(&scene, Glyph::Z), labels(&scene, Glyph::X)), (vec!["−2,40000".into()], vec!["−537,7".into()]));
    assert_eq!(labels(&scene, Glyph::Note), ["p = 65537, as a channel"]);
}

#[test]
fn every_built_in_rule_is_drawn_cleanly() {
    let mut drawn = 0;
    for item in Library::built_in().items().unwrap() {
        if let Item::Rule(item) = item {
            let options = DrawOptions { names: drawn % 2 == 0, ..DrawOptions::default() };
            let Picture(scene) = Picture::of_rule(&item.rule, Direction::Forward, &options).unwrap();
            assert_eq!(faults(&scene), [""; 0], "{}", item.rule.statement);
            drawn += 1;
        }
    }
    assert!(drawn > 50);
}

#[test]
fn a_rule_shows_its_labels_guards_scalars_and_dots() {
    let Picture(shear) = rule("shear");
    assert_eq!(labels(&shear, Glyph::X), ["c,d", "c + ad,d"]);
    assert_eq!(labels(&shear, Glyph::Text), ["=", "ω^(ac/4 + a^2d/8)"]);
    let Picture(rescale) = rule("rescale");
    assert_eq!(labels(&rescale, Glyph::Hadamard), ["w_1", "w_m", "gw_1", "gw_m"]);
    assert_eq!(labels(&rescale, Glyph::Text), ["=", "where g ≠ 0"]);
    assert_eq!((labels(&rescale, Glyph::Dots).len(), labels(&rule("fusion").0, Glyph::Dots).len()), (2, 4));
}

#[test]
fn expressions_keep_the_brackets_that_they_need() {
    let text = "rule r where not (a == 0 or b == 1) and (p % 4 == 3 or a != b) {
        for i { Z(w[i], 0) }; Z(a - (b - 1), a/(2*b)); Z(-(a + b), (-a)^2); Z(a/b*2, a*-b)
        = Z(a*b*(a + b)*(a - b)*(b + 1), 0); for i { Z(w[i], 0); scalar omega^w[i] } }";
    let rule = crate::rule::parse_statement(
        &crate::syntax::Span::new(&Source::new("r", text), 0..text.len()),
        &Limits::default(),
    );
    let Picture(scene) = Picture::of_rule(&rule.unwrap(), Direction::Forward, &DrawOptions::default()).unwrap();
    insta::assert_snapshot!([labels(&scene, Glyph::Z), labels(&scene, Glyph::Text)].concat().join("\n"));
}

#[test]
fn each_format_is_stable() {
    let picture = Picture(scene(&diagram(EVERY_GLYPH)));
    for (name, format) in [("svg", PictureFormat::Svg), ("tikz", PictureFormat::Tikz), ("dot", PictureFormat::Dot)] {
        insta::assert_snapshot!(name, picture.write(format).unwrap());
    }
    insta::assert_snapshot!("sum_tex", Picture(scene(&diagram(SUM))).write(PictureFormat::Tex).unwrap());
    insta::assert_snapshot!("colour_tikz", rule("colour").write(PictureFormat::Tikz).unwrap());
}

#[test]
fn the_style_file_has_every_style_in_use() {
    let pictures = [Picture(scene(&diagram(EVERY_GLYPH))), rule("char"), rule("complement"), rule("bigebra")];
    let text: String = pictures.iter().map(|picture| picture.write(PictureFormat::Tikz).unwrap()).collect();
    let used: std::collections::BTreeSet<&str> =
        text.split("[style=").skip(1).filter_map(|rest| rest.split([',', ']']).next()).collect();
    let defined = [super::write::tikz::STYLES, super::write::tikz::PACKAGE].into_iter().flat_map(str::lines);
    let defined = defined.filter_map(|line| line.strip_prefix("\\tikzstyle{")?.split('}').next()).collect();
    assert_eq!(used, defined);
}

#[test]
fn names_stay_text() {
    let name = r#"</text><b a="x">&\input{f}$%#_^~é中"#;
    let mut scene = Scene::text(Glyph::Note, Formula::words(name) + Formula::variable(name) + Formula::variable("%"));
    (scene.title, scene.marks[0].name) = (name.to_owned(), name.to_owned());
    let write = |format| Picture(scene.clone()).write(format).unwrap();
    let markup = "&#60;/text&#62;&#60;b a=&#34;x&#34;&#62;&#38;\\input{f}$%#_^~é中";
    assert_eq!(
        (write(PictureFormat::Svg).matches(markup).count(), write(PictureFormat::Svg).contains("<b")),
        (4, false)
    );
    let tex = r#"{\textless{}/text\textgreater{}\textless{}b a="x"\textgreater{}\&\textbackslash{}input\textbraceleft{}f\textbraceright{}\$\%\#\_\textasciicircum{}\textasciitilde{}é[U+4E2D]}"#;
    assert!(write(PictureFormat::Tikz).contains(&format!("{{$\\textrm{tex}\\textit{tex}\\textrm{{\\%}}$}}")));
    let dot = write(PictureFormat::Dot);
    assert_eq!((dot.matches(markup).count(), dot.matches(r#""</text><b a=\"x\">&\\input"#).count()), (2, 2));
}

#[test]
fn teleportation_is_laid_out_like_its_circuit() {
    let scene = scene(&diagram(include_str!("../../examples/teleportation.zx")));
    assert_eq!(faults(&scene), [""; 0]);
    let rows = [&["sent", "control", "frequency"][..], &["target", "sum"], &["subtract", "corrected", "received"]];
    let rows = rows.map(|row| row.iter().map(|name| place(&scene, name)).collect::<Vec<_>>());
    assert!(rows.iter().all(|row| row.windows(2).all(|pair| pair[0].y == pair[1].y && pair[0].x < pair[1].x)));
    let pair = place(&scene, "pair");
    assert!(rows[0][0].y < rows[1][0].y && rows[1][0].y < pair.y && pair.y < rows[2][0].y && pair.x < rows[1][0].x);
    for [control, target] in [["control", "target"], ["sum", "subtract"], ["frequency", "corrected"]] {
        assert_eq!(place(&scene, control).x, place(&scene, target).x);
    }
}

#[test]
fn postselected_teleportation_has_a_row_for_each_qudit() {
    let scene = scene(&diagram(
        "prime 3; inputs psi; outputs out; psi -- c: Z -H- m: X(1, 0); a: X -H- bc: Z -- t: X -- n: X(2, 0)
        b: X -- bt: X -- X(1, 0) -- Z(1, 0) -- out; bc -- bt; c -- t",
    ));
    let rows = [&["psi", "c", "m"][..], &["a", "bc", "t", "n"], &["b", "bt", "out"]];
    let rows = rows.map(|row| row.iter().map(|name| place(&scene, name)).collect::<Vec<_>>());
    assert!(rows.iter().all(|row| row.windows(2).all(|pair| pair[0].y == pair[1].y && pair[0].x < pair[1].x)));
    assert!(rows[0][0].y < rows[1][0].y && rows[1][0].y < rows[2][0].y);
}
