//! Prints the seconds that QuiZX's `spider_simp` takes on a chain of green spiders.

use std::time::Instant;

use quizx::graph::{GraphLike, VType};
use quizx::vec_graph::Graph;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let spiders: i64 = std::env::args().nth(1).ok_or("usage: spider_simp SPIDERS")?.parse()?;
    let mut graph = Graph::new();
    let mut last = graph.add_vertex(VType::B);
    graph.set_inputs(vec![last]);
    for k in 0..spiders {
        let spider = graph.add_vertex_with_phase(VType::Z, (k * k / 7 % 4, 2));
        graph.add_edge(last, spider);
        last = spider;
    }
    let output = graph.add_vertex(VType::B);
    graph.add_edge(last, output);
    graph.set_outputs(vec![output]);
    let start = Instant::now();
    quizx::simplify::spider_simp(&mut graph);
    let seconds = start.elapsed().as_secs_f64();
    assert_eq!(graph.num_vertices(), 3);
    println!("{seconds}");
    Ok(())
}
