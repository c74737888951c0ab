//! A project's components and open constants, as plain data.

use auscult_core::Place;
use serde::{Deserialize, Serialize};

use crate::{
    Pump,
    check::Instances,
    eventb::{Component, Project},
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    /// Contexts, then machines, each after those that it refers to.
    pub components: Vec<ComponentOutline>,
    pub constants: Vec<Constant>,
    pub pumps: Vec<Pump>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ComponentOutline {
    pub name: String,
    pub is_machine: bool,
    pub refines: Option<String>,
    /// The contexts that it sees or extends.
    pub uses: Vec<String>,
    pub events: Vec<String>,
    pub place: Option<Place>,
}

/// A constant or a carrier set that the axioms leave open.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constant {
    pub name: String,
    pub ty: String,
    pub is_set: bool,
    /// The value used; for a carrier set, its size.
    pub value: String,
    /// What the user asked for, if anything.
    pub setting: Option<String>,
}

impl Outline {
    pub(crate) fn new(project: &Project, instances: &Instances) -> Self {
        let outline = |component: &Component| ComponentOutline {
            name: component.name.clone(),
            is_machine: false,
            refines: None,
            uses: component
                .uses
                .iter()
                .map(|&used| project.contexts[used].component.name.clone())
                .collect(),
            events: Vec::new(),
            place: component.place.clone(),
        };
        let machines = project.machines.iter().map(|machine| ComponentOutline {
            is_machine: true,
            refines: project.abstraction(machine).map(|above| above.component.name.clone()),
            events: machine.events.iter().map(|event| event.name.clone()).collect(),
            ..outline(&machine.component)
        });
        let components = project
            .contexts
            .iter()
            .map(|context| outline(&context.component))
            .chain(machines)
            .collect();

        let given = |name: &str, value: &str, is_set| Constant {
            name: name.to_owned(),
            ty: String::new(),
            is_set,
            value: value.to_owned(),
            setting: Some(value.to_owned()),
        };
        let instantiated =
            project.settings.instantiated.iter().map(|(name, value)| given(name, value, true));
        let open = project
            .components()
            .filter_map(|component| instances.of(component).as_ref().ok())
            .flat_map(|instance| instance.open.clone());
        // A value that some context fixes is not the user's to choose.
        let is_fixed = |constant: &Constant| {
            project.components().any(|component| {
                let is_declared = project
                    .contexts_of(component)
                    .flat_map(|context| &context.constants)
                    .any(|declared| *declared.name == constant.name);
                is_declared
                    && instances.of(component).as_ref().is_ok_and(|instance| {
                        instance.open.iter().all(|open| open.name != constant.name)
                    })
            })
        };
        let open = open.filter(|constant| !is_fixed(constant));
        let other_settings = project
            .settings
            .values
            .iter()
            .map(|(name, setting)| given(name, &setting.value, false));
        let mut constants: Vec<Constant> = Vec::new();
        for constant in instantiated.chain(open).chain(other_settings) {
            if constants.iter().all(|earlier| earlier.name != constant.name) {
                constants.push(constant);
            }
        }
        let pumps =
            project.machines.iter().filter_map(|machine| Pump::of(machine, instances)).collect();
        Self { components, constants, pumps }
    }
}
