//! A table as it is understood: its layout, its nodes, and the copies of its orientation.

use base::error::{Result, invalid};
use base::layout::Layout;
use base::limits;

use super::copies::{self, Copies};
use super::names::Header;
use super::nodes::Nodes;
use super::notation::{LayoutRules, Notation};
use super::sample::Sample;
use super::table::Table;
use super::{Contents, describe, detect, time, write};

pub struct Log<'a> {
    table: &'a Table<'a>,
    header: Header,
    layout: Layout,
    /// The name of its format, if it is a standard one.
    format: &'static str,
    nodes: Nodes<'a>,
    copies: Copies,
}

impl<'a> Log<'a> {
    pub fn read(table: &'a Table, given: Option<&Layout>) -> Result<Self> {
        let header = Header::new(&table.names, &table.units);
        let (layout, format) = detect::settle(table, &header, given, None)?;
        let (d, k) = layout.shape();
        let most_rows = limits::NODES.min(limits::VALUES / (d * k));
        if table.rows.len() > most_rows {
            return Err(invalid("the number of rows", table.rows.len(), format_args!("at most {most_rows}")));
        }
        let nodes = Nodes::read(table, &header, &layout)?;
        let copies = copies::find(&Sample::new(table, &nodes.rows), &header, &layout);
        Ok(Self { table, header, layout, format, nodes, copies })
    }

    pub fn value_count(&self) -> usize {
        let (d, k) = self.layout.shape();
        self.nodes.rows.len() * d * k
    }

    pub fn contents<G>(&self) -> Contents<G> {
        let Self { table, header, layout, format, nodes, copies } = self;
        let (d, k) = layout.shape();
        let notation = Notation::plain(layout.clone());
        let mut data = Vec::with_capacity(self.value_count());
        let mut weights = Vec::new();
        for values in nodes.values.chunks_exact(layout.columns.len()) {
            weights.push(f64::from(!values[0].is_nan()));
            if values[0].is_nan() {
                data.resize(data.len() + d * k, 0.0);
            } else {
                notation.decode(values, &mut data);
            }
        }
        nodes.unmeasured.iter().for_each(|&node| weights[node as usize] = 0.0);
        let unused_time =
            layout.time.is_none().then(|| time::why_unused(table, header, &nodes.rows, &layout.columns));
        let description = describe::describe(table, layout, nodes, copies, unused_time.flatten());
        Contents {
            node_weights: weights.contains(&0.0).then_some(weights),
            edge_weights: nodes.edge_weights.clone(),
            time_step: nodes.time_step,
            layout: Some(layout.clone()),
            column_names: (0..table.width).map(|column| table.column_name(column)).collect(),
            description: if format.is_empty() { description } else { format!("{format}: {description}") },
            broken_lines: nodes.faults.iter().map(|fault| fault.line).collect(),
            lines: nodes.rows.iter().map(|row| row.line as u32).collect(),
            unmeasured: nodes.unmeasured.clone(),
            copy_columns: copies.notations.iter().flat_map(|(copy, _)| copy.layout.columns.clone()).collect(),
            ..Contents::new(super::Nodes::Rows(nodes.rows.len()), (d, k), data)
        }
    }

    pub fn rewritten(&self, solution: &[f64], with_copies: bool) -> String {
        let copies = if with_copies { &self.copies.notations[..] } else { &[] };
        write::rewrite(self.table, &self.layout, &self.nodes, copies, solution)
    }
}
