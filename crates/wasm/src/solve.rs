//! `denoise` and `Solver`. Only the whole module has those, since a lab steps a `Run`.

use relaxed_denoise::{Answer, Graph, Iterates, Model, Options, Problem, internal, limits};
use wasm_bindgen::prelude::*;

use crate::convert::{Outcome, plain};
use crate::fields::Field;
use crate::types::{self, array};

#[cfg(feature = "cleaning")]
#[wasm_bindgen(unchecked_return_type = "ProvenAnswer")]
pub fn denoise(
    #[wasm_bindgen(unchecked_param_type = "unknown")] problem: &JsValue,
    #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
) -> Outcome {
    let options = read_public_options(options)?;
    Ok(proven(relaxed_denoise::denoise(read_problem(problem)?, options)?))
}

#[cfg(feature = "cleaning")]
#[wasm_bindgen]
pub struct Solver(relaxed_denoise::Solver);

#[cfg(feature = "cleaning")]
#[wasm_bindgen]
impl Solver {
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "unknown")] problem: &JsValue,
        #[wasm_bindgen(unchecked_param_type = "unknown")] options: &JsValue,
    ) -> Outcome<Self> {
        let options = read_public_options(options)?;
        Ok(Self(relaxed_denoise::Solver::new(read_problem(problem)?, options)?))
    }

    pub fn step(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "unknown")] count: &JsValue,
    ) -> Outcome<bool> {
        Ok(self.0.step(Field::argument("count", count).budget()?))
    }

    #[wasm_bindgen(js_name = setLambda)]
    pub fn set_lambda(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "unknown")] lambda: &JsValue,
    ) -> Outcome<()> {
        Ok(self.0.set_lambda(Field::argument("lambda", lambda).number()?)?)
    }

    #[wasm_bindgen(js_name = setRho)]
    pub fn set_rho(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "unknown")] rho: &JsValue,
    ) -> Outcome<()> {
        Ok(self.0.set_rho(Field::argument("rho", rho).number()?)?)
    }

    #[wasm_bindgen(unchecked_return_type = "Progress")]
    pub fn progress(&mut self) -> JsValue {
        plain(&self.0.progress())
    }

    #[wasm_bindgen(unchecked_return_type = "Iterates")]
    pub fn iterates(&mut self) -> JsValue {
        iterates(&mut self.0)
    }

    #[wasm_bindgen(unchecked_return_type = "ProvenAnswer")]
    pub fn result(&mut self) -> JsValue {
        proven(self.0.result())
    }
}

fn proven(found: Answer) -> JsValue {
    plain(&types::ProvenAnswer {
        answer: answer(&found),
        dual: found.dual.as_deref().map(array),
        edges: found.edges,
    })
}

/// With the option `dual`, which no lab uses.
fn read_public_options(options: &JsValue) -> Outcome<Options> {
    let dual = Field::argument("options", options).optional("dual", |field| field.parse("true or false"))?;
    Ok(read_options(options)?.dual(dual.unwrap_or(false)))
}

pub(crate) fn iterates(solver: &mut relaxed_denoise::Solver) -> JsValue {
    // Some fast methods work out their multiplier only when they certify a step.
    solver.progress();
    let Iterates { x, u, z, .. } = solver.iterates();
    plain(&types::Iterates { x: array(&x), u: array(&u), z: array(&z) })
}

pub(crate) fn answer(answer: &Answer) -> types::Answer {
    types::Answer {
        status: answer.status,
        iterations: answer.iterations,
        solution: array(&answer.solution),
        relaxed: array(&answer.relaxed),
        objective: answer.objective,
        lower_bound: answer.lower_bound,
        loose_nodes: array(&answer.loose_nodes),
    }
}

pub(crate) fn read_problem(problem: &JsValue) -> Outcome<Problem> {
    let fields = Field::argument("problem", problem);
    read_data(&fields, read_model(&fields.get("model")?)?, fields.get("lambda")?.number()?)
}

pub(crate) fn read_data(fields: &Field, model: Model, lambda: f64) -> Outcome<Problem> {
    let graph = read_graph(&fields.get("graph")?)?;
    let shape = (fields.get("d")?.count()?, fields.optional("k", Field::count)?.unwrap_or(1));
    let data = fields.get("data")?.numbers(limits::VALUES)?;
    let mut problem = Problem::new(model, graph, shape, lambda, data)?;
    if let Some(weights) = fields.optional("nodeWeights", |field| field.numbers(limits::NODES))? {
        problem = problem.with_node_weights(weights)?;
    }
    if let Some(weights) = fields.optional("edgeWeights", |field| field.numbers(2 * limits::NODES))? {
        problem = problem.with_edge_weights(weights)?;
    }
    Ok(problem)
}

/// The build writes these down for the package's types and for the page.
#[cfg(feature = "cleaning")]
#[wasm_bindgen(unchecked_return_type = "unknown")]
pub fn models() -> JsValue {
    plain(&internal::models())
}

pub(crate) fn read_model(model: &Field) -> Outcome<Model> {
    let names: Vec<String> = internal::models().iter().map(|model| format!("\"{}\"", model.name)).collect();
    model.parse(&format!("one of {}", names.join(", ")))
}

fn read_graph(graph: &Field) -> Outcome<Graph> {
    const KINDS: &str = r#""path", "grid" or "edges""#;
    let kind = graph.get("kind")?;
    let count = |key| graph.get(key)?.count();
    Ok(match &kind.parse::<String>(KINDS)?[..] {
        "path" => Graph::Path { length: count("length")? },
        "grid" => Graph::Grid { width: count("width")?, height: count("height")? },
        "edges" => {
            let edges = graph.get("edges")?;
            let pair = |edge: Field| {
                let allowed = "two nodes, as whole numbers from 0";
                edge.parse::<Vec<u32>>(allowed)?.try_into().map_err(|_| edge.refuse(allowed))
            };
            Graph::Edges {
                nodes: count("nodes")?,
                edges: edges.entries(limits::EDGES)?.map(pair).collect::<Outcome<_>>()?,
            }
        }
        _ => return Err(kind.refuse(KINDS)),
    })
}

pub(crate) fn read_options(options: &JsValue) -> Outcome<Options> {
    let fields = Field::argument("options", options);
    let options = Options::default();
    let options = fields
        .optional("method", |field| field.parse(r#""fast" or "paper""#))?
        .map_or(options, |method| options.method(method));
    let options = fields.optional("rho", Field::number)?.map_or(options, |rho| options.rho(rho));
    let options = fields
        .optional("tolerance", Field::number)?
        .map_or(options, |tolerance| options.tolerance(tolerance));
    Ok(fields.optional("maxIterations", Field::budget)?.map_or(options, |most| options.max_iterations(most)))
}
