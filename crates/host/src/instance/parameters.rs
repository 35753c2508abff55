//! Reading and setting parameters, by name and by text.

use super::*;

impl Instance {
    /// The parameter with this name.
    pub fn parameter(&self, name: &str) -> &Parameter {
        let parameter = self.parameters.iter().find(|parameter| parameter.name == name);
        parameter.unwrap_or_else(|| panic!("there is no parameter {name:?}"))
    }

    pub(super) fn id(&self, name: &str) -> ClapId {
        ClapId::new(self.parameter(name).id)
    }

    /// The number that a text stands for, unless the plugin refuses it.
    pub fn parse(&mut self, name: &str, text: &str) -> Option<f64> {
        let id = self.id(name);
        let (params, handle) = self.extension::<PluginParams>();
        params.text_to_value(&handle, id, &CString::new(text).ok()?)
    }

    /// The text of a number.
    pub fn display(&mut self, name: &str, value: f64) -> String {
        let (id, mut buffer) = (self.id(name), [0; 256]);
        let (params, handle) = self.extension::<PluginParams>();
        String::from_utf8_lossy(params.value_to_text(&handle, id, value, &mut buffer).expect("every value has a text"))
            .into_owned()
    }

    /// The text of each step of a stepped parameter.
    pub fn choices(&mut self, name: &str) -> Vec<String> {
        (0..=self.parameter(name).max as u32).map(|step| self.display(name, step.into())).collect()
    }

    /// A parameter's current number.
    pub fn value(&mut self, name: &str) -> f64 {
        let id = self.id(name);
        let (params, handle) = self.extension::<PluginParams>();
        params.get_value(&handle, id).expect("every parameter has a value")
    }

    /// A parameter's current text.
    pub fn text(&mut self, name: &str) -> String {
        let value = self.value(name);
        self.display(name, value)
    }

    /// Sets parameters between blocks, from a list such as `"Osc 1 Wave=Pulse; Volume=-6"`.
    pub fn set(&mut self, settings: &str) -> &mut Self {
        let pairs = settings
            .split(';')
            .filter(|pair| !pair.trim().is_empty())
            .map(|pair| pair.split_once('=').expect("NAME=VALUE"));
        let actions: Vec<_> = pairs.flat_map(|(name, text)| self.actions_for(name.trim(), text.trim())).collect();
        self.flush(&actions)
    }

    /// The later entries of a list that has outgrown its lane are its companion's.
    fn actions_for(&mut self, name: &str, text: &str) -> Vec<(u32, Action)> {
        let (set, companion) =
            (|name: &str, text: &str| (0, Action::Set(name.into(), text.into())), format!("{name} Extra"));
        if self.parameters.iter().all(|parameter| parameter.name != companion) {
            vec![set(name, text)]
        } else if self.parse(name, text).is_some() {
            vec![set(name, text), set(&companion, "None")]
        } else {
            vec![set(&companion, text)]
        }
    }

    /// Hands over actions between blocks.
    pub fn flush(&mut self, actions: &[(u32, Action)]) -> &mut Self {
        let (Events(events), params) = (self.prepare(actions), self.extension::<PluginParams>().0);
        match (&mut self.deck, self.instance.inactive_plugin_handle()) {
            (Some(deck), _) => {
                IS_PROCESSING.set(true);
                params.flush_active(&mut deck.processor.plugin_handle(), &events.as_input(), &mut OutputEvents::void());
                IS_PROCESSING.set(false);
            }
            (None, handle) => {
                params.flush(&mut handle.expect("it is inactive"), &events.as_input(), &mut OutputEvents::void())
            }
        }
        self.serve();
        self
    }

    /// The name of each remote-control page, and the ids of its parameters.
    pub fn remote_pages(&mut self) -> Vec<(String, Vec<u32>)> {
        let (pages, handle) = self.extension::<PluginRemoteControls>();
        let read = |index| {
            let mut buffer = RemoteControlsPageBuffer::new();
            let page = pages.get(&handle, index, &mut buffer)?;
            Some((
                String::from_utf8_lossy(page.page_name).into_owned(),
                page.param_ids.iter().flatten().map(|id| id.get()).collect(),
            ))
        };
        (0..pages.count(&handle)).filter_map(read).collect()
    }
}
