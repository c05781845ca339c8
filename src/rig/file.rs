//! A rig file that has been loaded, and is yet to be read as a rig.

use std::path::{Path, PathBuf};

use super::Rig;
use super::asking::Asking;
use super::document::{Loader, TableReader};
use super::top_level::{key, table};
use crate::base::error::Result;
use crate::base::keys::{Document, KeyContext};
use crate::channel::{self, Channel, ChannelId, Role, Use};

pub struct RigFile {
    document: Document,
    name: String,
    /// Every file that it was read from, the rig file first.
    pub files: Vec<PathBuf>,
}

impl RigFile {
    /// `overrides` are `key=value` texts.
    pub fn load(path: &Path, overrides: &[String], read_table: TableReader) -> Result<Self> {
        let mut loader = Loader::new(read_table);
        let document = loader.load(path, overrides)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into();
        Ok(Self { document, name, files: loader.files })
    }

    pub fn rig(self) -> Result<Rig> {
        self.rig_for(Asking::default())
    }

    pub fn rig_for(self, asking: Asking) -> Result<Rig> {
        Rig::read(self.document, &self.name, self.files, asking)
    }

    /// As `[channels]` gives them, with no calibration and no use.
    pub fn channels(&self) -> Result<Vec<Channel>> {
        let context = KeyContext::default();
        let root = self.document.root(&context);
        root.only(&super::top_level::RIG_FILE.keys())?;
        channel::read_channels(&root.table(table::CHANNELS)?)
    }

    pub fn has_calibration(&self) -> bool {
        self.document
            .root(&KeyContext::default())
            .get(key::CALIBRATION)
            .is_some_and(|field| !field.items().is_empty())
    }

    /// A rig of nothing but these channels and their sources. The `compared` ones lose any calibration.
    pub fn for_calibrating(mut self, reference: ChannelId, compared: &[ChannelId]) -> Result<Rig> {
        let channels = self.channels()?;
        let name = |id: &ChannelId| channels[id.0].name.as_str();
        let both = || compared.iter().chain([&reference]);
        let sources: Vec<_> = both().flat_map(|&id| channel::all_sources(&channels, id)).collect();
        let is_kept = |key: &str| both().chain(&sources).any(|id| name(id) == key);
        let is_compared = |key: &str| compared.iter().any(|id| name(id) == key);
        let top = [key::NAME, key::CALIBRATION, table::CHANNELS, table::LOG, table::STEADY];
        self.document.retain(&[], &|key| top.iter().any(|kept| kept.name == key));
        self.document.retain(&[table::CHANNELS.name], &is_kept);
        self.document.retain(&[key::CALIBRATION.name, table::CHANNELS.name], &|key| {
            is_kept(key) && !is_compared(key)
        });
        let mut rig = self.rig()?;
        for channel in rig.channels.iter_mut().filter(|own| both().any(|id| name(id) == own.name)) {
            channel.due.take_if(|_| is_compared(&channel.name));
            channel.add_use(Use {
                key: "--reference".into(),
                role: Role::Compared,
                place: channel.place.clone(),
            });
        }
        Ok(rig)
    }
}
