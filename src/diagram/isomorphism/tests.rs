use fastrand::Rng;

use crate::algebra::{Prime, Scalar, Zp};
use crate::diagram::random::{Recipe, shuffled};
use crate::diagram::{Diagram, EdgeKind, Name, Phase, VertexId, VertexKind};

fn is_isomorphism(a: &Diagram, b: &Diagram, image: &[VertexId]) -> bool {
    let edges = |d: &Diagram, map: &dyn Fn(VertexId) -> VertexId| {
        let mut edges: Vec<_> = d.edges().iter().map(|edge| (edge.ends.map(map), edge.kind)).collect();
        edges.iter_mut().for_each(|(ends, _)| ends.sort());
        edges.sort();
        edges
    };
    let mut sorted = image.to_vec();
    sorted.sort();
    sorted.into_iter().eq(b.vertices().map(|(v, _)| v))
        && a.vertices().all(|(v, kind)| b.kind(image[v.index()]) == kind)
        && a.boundaries().map(|v| image[v.index()]).eq(b.boundaries())
        && edges(a, &|v| image[v.index()]) == edges(b, &|v| v)
}

fn some_permutation_fits(a: &Diagram, b: &Diagram, image: &mut [VertexId], from: usize) -> bool {
    from == image.len() && is_isomorphism(a, b, image)
        || (from..image.len()).any(|other| {
            image.swap(from, other);
            let fits = some_permutation_fits(a, b, image, from + 1);
            image.swap(from, other);
            fits
        })
}

fn graph(size: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Diagram {
    let mut diagram = Diagram::empty(Prime::new(3).unwrap());
    let vertices: Vec<_> = (0..size).map(|_| diagram.add_vertex(VertexKind::Z(Phase::ZERO))).collect();
    edges.into_iter().for_each(|(u, v)| diagram.add_edge(vertices[u], vertices[v], EdgeKind::Plain));
    diagram
}

fn cycles(start: usize, count: usize, length: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count * length).map(move |k| (start + k, start + k - k % length + (k + 1) % length))
}

fn assert_finds_a_shuffle(diagram: &Diagram, rng: &mut Rng) {
    let other = shuffled(diagram, rng);
    assert!(is_isomorphism(diagram, &other, &diagram.isomorphism(&other).unwrap()));
}

#[test]
fn shuffled_diagrams_are_isomorphic() {
    let mut rng = Rng::with_seed(1);
    for round in 0..600 {
        let recipe = Recipe::new(3).spiders(round % 30).grounds(round % 3);
        assert_finds_a_shuffle(&recipe.generate(&mut rng), &mut rng);
    }
    assert_finds_a_shuffle(&graph(0, []), &mut rng);
}

#[test]
fn regular_multigraphs_agree_with_trying_every_permutation() {
    let mut rng = Rng::with_seed(2);
    let mut verdicts = [0, 0];
    for round in 0..300 {
        let (size, degree) = [(4, 3), (5, 2), (6, 2), (6, 3)][round % 4];
        let [a, b] = [(); 2].map(|()| {
            let mut legs: Vec<usize> = (0..size * degree).map(|leg| leg % size).collect();
            rng.shuffle(&mut legs);
            graph(size, legs.chunks(2).map(|ends| (ends[0], ends[1])))
        });
        let expected = some_permutation_fits(&a, &b, &mut (0..size).map(VertexId::new).collect::<Vec<_>>(), 0);
        assert_eq!(a.isomorphism(&b).map(|image| is_isomorphism(&a, &b, &image)), expected.then_some(true));
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn symmetry_does_not_multiply_a_failure() {
    let mut rng = Rng::with_seed(3);
    // A clique joined to every vertex of many hexagons, one of which may be two triangles.
    let clique = || (0..40).flat_map(|u| (u + 1..280).map(move |v| (u, v)));
    let a = graph(280, clique().chain(cycles(40, 40, 6)));
    let b = graph(280, clique().chain(cycles(40, 39, 6)).chain(cycles(274, 2, 3)));
    assert_eq!(a.isomorphism(&shuffled(&b, &mut rng)), None);
    assert_finds_a_shuffle(&a, &mut rng);
    assert_finds_a_shuffle(&b, &mut rng);
    let subdivided = (0..225).flat_map(|k| [(k / 15, 30 + k), (15 + k % 15, 30 + k)]);
    assert_finds_a_shuffle(&graph(255, subdivided), &mut rng);
    assert_finds_a_shuffle(&graph(20_000, cycles(0, 1, 20_000)), &mut rng);
    assert_finds_a_shuffle(&graph(20_001, (1..=20_000).map(|leaf| (0, leaf))), &mut rng);
}

#[test]
fn boundary_order_edge_kinds_scalar_and_mixedness_all_count() {
    let wires = |kinds: [EdgeKind; 2]| {
        let mut diagram = Diagram::empty(Prime::new(3).unwrap());
        for (k, kind) in kinds.into_iter().enumerate() {
            let input = diagram.add_input(Name::new(&format!("a{k}")));
            let output = diagram.add_output(Name::new(&format!("b{k}")));
            diagram.add_edge(input, output, kind);
        }
        diagram
    };
    let a = wires([EdgeKind::Plain, EdgeKind::H(Zp::ONE)]);
    assert_eq!(a.isomorphism(&wires([EdgeKind::H(Zp::ONE), EdgeKind::Plain])), None);
    assert_eq!(a.isomorphism(&wires([EdgeKind::Plain, EdgeKind::H(Zp::ZERO)])), None);
    let mut b = a.clone();
    b.set_scalar(Scalar::ROOT_P);
    assert_eq!(a.isomorphism(&b), None);
    assert!(a.isomorphism_up_to_scalar(&b).is_some());
    b.make_mixed();
    assert_eq!(a.isomorphism_up_to_scalar(&b), None);
}
