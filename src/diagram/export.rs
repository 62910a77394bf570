//! A diagram for other crates' graph algorithms.

use petgraph::graph::{NodeIndex, UnGraph};

use super::{Diagram, EdgeKind, VertexId, VertexKind};

impl Diagram {
    /// The diagram as a graph of [petgraph] 0.8, with boundaries, loops and parallel edges.
    ///
    /// Nodes and edges are in the order of [`Self::vertices`] and [`Self::edges`], and a [`VertexId`] converts to its
    /// node. The prime and the scalar are left behind.
    ///
    /// ```
    /// let diagram: zxp::Diagram = "prime 3; inputs a; outputs b; a -- Z -H- b; X".parse()?;
    /// let graph = diagram.to_petgraph();
    /// assert_eq!(petgraph::algo::connected_components(&graph), 2);
    /// let (a, b) = (diagram.inputs()[0].into(), diagram.outputs()[0].into());
    /// assert!(petgraph::algo::has_path_connecting(&graph, a, b, None));
    /// # Ok::<(), zxp::Error>(())
    /// ```
    pub fn to_petgraph(&self) -> UnGraph<VertexKind, EdgeKind> {
        let mut graph = UnGraph::with_capacity(self.kinds.len(), self.edges.len());
        for &kind in &self.kinds {
            graph.add_node(kind);
        }
        for edge in &self.edges {
            graph.add_edge(edge.ends[0].into(), edge.ends[1].into(), edge.kind);
        }
        graph
    }
}

impl From<VertexId> for NodeIndex {
    fn from(vertex: VertexId) -> NodeIndex {
        NodeIndex::new(vertex.index())
    }
}
