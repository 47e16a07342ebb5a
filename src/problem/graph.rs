//! The graphs that data live on.

use std::ops::{AddAssign, Mul, Neg};

use serde::{Deserialize, Serialize};

use crate::limits;
use base::error::{Result, check_count, invalid};
use base::json::Whole;

/// Which nodes are neighbours. Nodes and edges are numbered from 0.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", try_from = "GraphFields")]
#[non_exhaustive]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify), tsify(missing_as_null))]
pub enum Graph {
    /// A signal: edge `n` joins nodes `n` and `n + 1`.
    Path {
        /// The number of nodes.
        length: usize,
    },
    /// An image: nodes row by row; all horizontal edges, then all vertical ones.
    Grid {
        /// The number of nodes in a row.
        width: usize,
        /// The number of rows.
        height: usize,
    },
    /// Any graph. It need not be connected, and edges may repeat.
    Edges {
        /// The number of nodes.
        nodes: usize,
        /// The two ends of each edge.
        edges: Vec<[u32; 2]>,
    },
}

/// Read flat, because serde reads a tagged enum by first buffering every edge as a tree of values.
#[derive(Deserialize)]
struct GraphFields {
    kind: String,
    length: Option<Whole>,
    width: Option<Whole>,
    height: Option<Whole>,
    nodes: Option<Whole>,
    edges: Option<Vec<[Whole; 2]>>,
}

impl TryFrom<GraphFields> for Graph {
    type Error = &'static str;

    fn try_from(
        GraphFields { kind, length, width, height, nodes, edges }: GraphFields,
    ) -> std::result::Result<Self, Self::Error> {
        let [length, width, height, nodes] =
            [length, width, height, nodes].map(|count| count.map(usize::from));
        let edges = edges.map(|edges| edges.into_iter().map(|ends| ends.map(|Whole(end)| end)).collect());
        let graph = match &kind[..] {
            "path" => length.map(|length| Self::Path { length }),
            "grid" => width.zip(height).map(|(width, height)| Self::Grid { width, height }),
            "edges" => nodes.zip(edges).map(|(nodes, edges)| Self::Edges { nodes, edges }),
            _ => None,
        };
        graph.ok_or(r#"graph must be a "path" with length, a "grid" with width and height, or "edges" with nodes and edges"#)
    }
}

/// Consecutive edges whose ends are consecutive too, so that loops over them run on slices.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub edge: usize,
    pub tail: usize,
    pub head: usize,
    pub len: usize,
}

impl Graph {
    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        match *self {
            Self::Path { length } => length,
            Self::Grid { width, height } => width.saturating_mul(height),
            Self::Edges { nodes, .. } => nodes,
        }
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        match self {
            Self::Path { length } => length.saturating_sub(1),
            Self::Grid { width, height } => {
                self.node_count().saturating_mul(2).saturating_sub(width.saturating_add(*height))
            }
            Self::Edges { edges, .. } => edges.len(),
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        match self {
            Self::Path { length } => check_count("graph.length", *length, 1, limits::NODES),
            Self::Grid { width, height } => {
                check_count("graph.width", *width, 1, limits::NODES)?;
                check_count("graph.height", *height, 1, limits::NODES)?;
                if self.node_count() > limits::NODES {
                    let allowed = format!("at most {} nodes", limits::NODES);
                    return Err(invalid(
                        "graph.width × graph.height",
                        format!("{width} × {height}"),
                        allowed,
                    ));
                }
                Ok(())
            }
            Self::Edges { nodes, edges } => {
                check_count("graph.nodes", *nodes, 1, limits::NODES)?;
                check_count("the length of graph.edges", edges.len(), 0, limits::EDGES)?;
                match edges.iter().position(|ends| ends.iter().any(|&end| end as usize >= *nodes)) {
                    None => Ok(()),
                    Some(at) => Err(invalid(
                        format!("graph.edges[{at}]"),
                        format!("{:?}", edges[at]),
                        format!("two nodes from 0 to {}", nodes - 1),
                    )),
                }
            }
        }
    }

    pub(crate) fn is_path(&self) -> bool {
        self.lattice().is_some_and(|Lattice { width, height }| width == 1 || height == 1)
    }

    /// Each node's number of edges. A loop counts twice.
    pub(crate) fn degrees(&self) -> Vec<f64> {
        let mut degrees = vec![0.0; self.node_count()];
        self.for_each_edge(|_, tail, head| [tail, head].into_iter().for_each(|end| degrees[end] += 1.0));
        degrees
    }

    /// Gives the width and height, with a path as one row.
    pub(crate) fn lattice(&self) -> Option<Lattice> {
        match *self {
            Self::Path { length } => Some(Lattice { width: length, height: 1 }),
            Self::Grid { width, height } => Some(Lattice { width, height }),
            Self::Edges { .. } => None,
        }
    }

    #[inline]
    pub(crate) fn for_each_run(&self, mut visit: impl FnMut(Run)) {
        let lattice = self.lattice();
        let list = if let Self::Edges { edges, .. } = self { &edges[..] } else { &[] };
        // One call of `visit` for all kinds of graph keeps the code small.
        let run = |at: usize| match lattice {
            None => Run { edge: at, tail: list[at][0] as usize, head: list[at][1] as usize, len: 1 },
            Some(Lattice { width, height }) if at < height => {
                Run { edge: at * (width - 1), tail: at * width, head: at * width + 1, len: width - 1 }
            }
            Some(Lattice { width, height }) => {
                Run { edge: height * (width - 1), tail: 0, head: width, len: (height - 1) * width }
            }
        };
        for at in 0..lattice.map_or(list.len(), |lattice| lattice.height + 1) {
            visit(run(at));
        }
    }

    /// Calls `visit(edge, tail, head)` in the order of the edges.
    #[inline]
    pub(crate) fn for_each_edge(&self, mut visit: impl FnMut(usize, usize, usize)) {
        self.for_each_run(|run| (0..run.len).for_each(|i| visit(run.edge + i, run.tail + i, run.head + i)));
    }

    /// The tail and the head of each edge.
    pub(crate) fn ends(&self) -> Vec<[u32; 2]> {
        let mut ends = Vec::with_capacity(self.edge_count());
        self.for_each_edge(|_, tail, head| ends.push([tail as u32, head as u32]));
        ends
    }

    /// `values += factor · Dᵀ flows`, where D takes an edge's tail minus its head.
    pub(crate) fn add_outflow<T>(&self, values: &mut [T], factor: T, flows: &[T])
    where
        T: Copy + Neg<Output = T> + Mul<Output = T> + AddAssign,
    {
        self.for_each_run(|run| {
            let flows = &flows[run.edge..][..run.len];
            for (end, factor) in [(run.tail, factor), (run.head, -factor)] {
                values[end..][..run.len]
                    .iter_mut()
                    .zip(flows)
                    .for_each(|(value, &flow)| *value += factor * flow);
            }
        });
    }
}

/// An edge as seen from one of its ends.
#[derive(Clone, Copy, Default)]
pub(crate) struct Link {
    pub to: u32,
    /// Twice the edge's number, plus one if the link runs from head to tail.
    arc: u32,
}

impl Link {
    pub fn new(to: usize, edge: usize, backward: bool) -> Self {
        Self { to: to as u32, arc: 2 * edge as u32 + u32::from(backward) }
    }

    pub fn node(self) -> usize {
        self.to as usize
    }

    pub fn edge(self) -> usize {
        self.arc as usize / 2
    }

    /// 1 along the edge, −1 against it.
    pub fn sign(self) -> f64 {
        1.0 - 2.0 * f64::from(self.arc & 1)
    }

    /// The same edge, leading back to `from`.
    pub fn back_to(self, from: usize) -> Self {
        Self { to: from as u32, arc: self.arc ^ 1 }
    }
}

pub(crate) trait Neighbours {
    fn around(&self, node: usize) -> impl Iterator<Item = Link>;
}

/// A grid's neighbours, computed so that they take no memory.
#[derive(Clone, Copy)]
pub(crate) struct Lattice {
    pub width: usize,
    pub height: usize,
}

impl Neighbours for Lattice {
    #[inline]
    fn around(&self, node: usize) -> impl Iterator<Item = Link> {
        let Self { width, height } = *self;
        let (row, column) = (node / width, node % width);
        let right = node - row;
        let down = height * (width - 1) + node;
        let mut links = [Link::default(); 4];
        let mut count = 0;
        let mut add = |link| {
            links[count] = link;
            count += 1;
        };
        if column > 0 {
            add(Link::new(node - 1, right - 1, true));
        }
        if column + 1 < width {
            add(Link::new(node + 1, right, false));
        }
        if row > 0 {
            add(Link::new(node - width, down - width, true));
        }
        if row + 1 < height {
            add(Link::new(node + width, down, false));
        }
        (0..count).map(move |at| links[at])
    }
}

/// Any graph's neighbours, listed. Loops are left out, since no model charges for them.
pub(crate) struct Adjacency {
    starts: Vec<u32>,
    links: Vec<Link>,
}

impl Adjacency {
    pub fn new(graph: &Graph) -> Self {
        let mut starts = vec![0u32; graph.node_count() + 1];
        graph.for_each_edge(|_, tail, head| {
            starts[tail + 1] += u32::from(tail != head);
            starts[head + 1] += u32::from(tail != head);
        });
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut links = vec![Link::default(); starts[graph.node_count()] as usize];
        let mut next = starts.clone();
        graph.for_each_edge(|edge, tail, head| {
            for (from, to) in [(tail, head), (head, tail)].into_iter().filter(|_| tail != head) {
                links[next[from] as usize] = Link::new(to, edge, from == head);
                next[from] += 1;
            }
        });
        Self { starts, links }
    }

    pub fn links(&self, node: usize) -> &[Link] {
        &self.links[self.starts[node] as usize..self.starts[node + 1] as usize]
    }
}

impl Neighbours for Adjacency {
    fn around(&self, node: usize) -> impl Iterator<Item = Link> {
        self.links(node).iter().copied()
    }
}
