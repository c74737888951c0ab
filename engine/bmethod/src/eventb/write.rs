//! Projects as text for an editor, and as archives for Rodin.

use auscult_core::{Budget, Diagnostic, Options, Source, archive};
use rossi::{Component, InitialisationEvent};

use super::{
    build,
    events::as_event,
    read::Input,
    settings::{MARKER, Settings},
};

fn directives(settings: &Settings) -> impl Iterator<Item = String> {
    settings.values.iter().map(|(name, setting)| format!("{MARKER} {name} = {}", setting.value))
}

/// Puts `directives` in place of any that the component's comment has.
fn with_directives(mut component: Component, directives: Vec<String>) -> Component {
    let comment = match &mut component {
        Component::Context(context) => &mut context.comment,
        Component::Machine(machine) => &mut machine.comment,
    };
    let prose = comment
        .iter()
        .flat_map(|comment| comment.lines())
        .filter_map(|line| line.split(MARKER).next())
        .filter(|line| !line.is_empty());
    let lines: Vec<String> = prose.map(str::to_owned).chain(directives).collect();
    *comment = Some(lines.join("\n")).filter(|comment| !comment.is_empty());
    component
}

/// rossi prints an initialisation without its witnesses, so it is printed as an ordinary event.
fn printable(mut component: Component) -> Component {
    if let Component::Machine(machine) = &mut component {
        let has_witnesses = |first: &mut InitialisationEvent| {
            !(first.with.is_empty() && first.witnesses.is_empty())
        };
        let first = machine.initialisation.take_if(has_witnesses).map(as_event);
        machine.events.splice(..0, first);
    }
    component
}

/// Any files of a project as one text. Text stays as it was written.
pub fn to_text(sources: &[Source]) -> Result<String, Vec<Diagnostic>> {
    let is_rodins = |source: &Source| {
        archive::is_zip(source) || matches!(source.extension().as_str(), "bum" | "buc" | "zip")
    };
    let (rodin, texts): (Vec<Source>, Vec<Source>) = sources.iter().cloned().partition(is_rodins);
    let mut pieces = texts.iter().map(Source::text).collect::<Result<Vec<_>, _>>()?;
    if !rodin.is_empty() {
        let Input { components, settings, .. } = Input::parse(&rodin)?;
        let order = build::order(&components).unwrap_or_else(|_| (0..components.len()).collect());
        let ordered: Vec<Component> = order
            .into_iter()
            .map(|index| printable(with_directives(components[index].0.clone(), Vec::new())))
            .collect();
        pieces.extend(directives(&settings).map(|directive| format!("// {directive}")));
        pieces.push(rossi::components_to_string(&ordered));
    }
    Ok(pieces.join("\n"))
}

/// The project as an archive that Rodin imports. Settings travel in the first component's comment.
pub fn export_rodin(
    sources: &[Source],
    options: &Options,
    _: &Budget,
) -> Result<Vec<u8>, Vec<Diagnostic>> {
    super::load(sources, options)?;
    let Input { components, settings, .. } = Input::read(sources, options)?;
    let mut waiting: Vec<String> = directives(&settings).collect();
    let named = |(component, _)| {
        let component = with_directives(component, std::mem::take(&mut waiting));
        rossi::NamedComponent { filename: rossi::component_filename(&component), component }
    };
    let base = sources[0].name.rsplit(['/', '\\']).next().unwrap_or_default();
    let name = base.split('.').next().filter(|stem| !stem.is_empty()).unwrap_or("model").to_owned();
    let project =
        rossi::NamedProject { name, components: components.into_iter().map(named).collect() };
    rossi::to_multi_project_zip(&[project]).map_err(|error| {
        Diagnostic::error(&sources[0].name, format!("Cannot write the project: {error}.")).into()
    })
}
