//! Sets an Octavolt preset's parameters through the host, as the editor does when it loads one.

use crate::Instance;
use anyhow::{Context, Result};
use toml::{Table, Value};

impl Instance {
    /// Takes the text of a preset file that has no tuning and no waves of its own, and whose
    /// routes are matrix parameters, as `octavolt show --flat` writes them.
    pub fn set_preset(&mut self, text: &str) -> Result<&mut Self> {
        let preset: Table = text.parse()?;
        let squash = |name: &str| name.to_lowercase().replace([' ', '_', '-'], "");
        let mut settings = String::new();
        for (id, value) in preset.get("parameters").and_then(Value::as_table).into_iter().flatten() {
            let parameter = self.parameters.iter().find(|parameter| squash(&parameter.name) == squash(id));
            settings += &format!(
                "{}={};",
                parameter.with_context(|| format!("no parameter {id}"))?.name,
                value.as_str().context("not a text")?
            );
        }
        Ok(self.set(&settings))
    }
}
