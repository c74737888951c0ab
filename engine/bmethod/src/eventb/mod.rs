//! Event-B projects: reading, static checks, instances of the constants, and proof obligations.

mod build;
mod events;
mod instance;
mod limits;
mod lower;
mod model;
mod obligations;
mod read;
mod scope;
mod settings;
mod transition;
mod write;

use auscult_core::{Budget, Diagnostic, Options, Source, wording};
pub use instance::{Instance, NoInstance};
pub use model::{Component, Context, Event, Labelled, Machine, Project};
pub use obligations::{Kind, Obligation, Stage, of_context, of_machine};
pub use settings::MAX_STATES;
pub use transition::Transition;
pub use write::{export_rodin, to_text};

/// The project in `sources`, with its warnings.
pub fn load(
    sources: &[Source],
    options: &Options,
) -> Result<(Project, Vec<Diagnostic>), Vec<Diagnostic>> {
    build::project(read::Input::read(sources, options)?)
}

/// The project, the index of its machine `name`, and an instance in which that machine can run.
pub fn load_machine(
    sources: &[Source],
    options: &Options,
    name: &str,
    budget: &Budget,
) -> Result<(Project, usize, Instance), Vec<Diagnostic>> {
    let (project, _) = load(sources, options)?;
    let index = project.machines.iter().position(|known| known.component.name == name);
    let index = index.ok_or_else(|| {
        Diagnostic::error(
            &sources[0].name,
            format!("There is no machine {}.", wording::quote(name)),
        )
    })?;
    let component = &project.machines[index].component;
    let instance = Instance::find(&project, component, budget).map_err(|missing| {
        component.error(format!("{name} cannot run: {}.", missing.reason().trim_end_matches('.')))
    })?;
    Ok((project, index, instance))
}
