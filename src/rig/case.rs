//! The setup as it is for one point: with the keys of its label's case, and the numbers of its own row.

use std::sync::Arc;

use super::setup::Setup;
use super::top_level::{CHANGEABLE, RIG_FILE, part_keys};
use crate::base::error::Result;
use crate::base::keys::{Document, KeyContext, KeyUsage, Table, Tolerance};
use crate::channel::{Channel, ChannelId, Role, Use, channel_names};

/// The rig file, with the keys of one `[cases.LABEL]` laid over it or of none.
#[derive(Clone, Debug)]
pub struct Case {
    pub setup: Arc<Setup>,
    /// The constants of the setup that carry a limit.
    pub tolerances: Vec<Tolerance>,
    /// The channels that give the exchanger a number.
    pub settings: Vec<ChannelId>,
    pub usage: KeyUsage,
    pub(super) document: Document,
}

impl Case {
    /// The file as it stands, and then each of its cases.
    pub(super) fn read_all(
        document: &Document,
        root: &Table,
        part: Option<&str>,
        channels: &mut [Channel],
    ) -> Result<Vec<Self>> {
        const MOST: usize = 1000;
        let mut cases = vec![Self::read(None, document.clone(), part, channels)?];
        for field in root.table("cases")?.fields() {
            if root.nested("log.label").is_none() {
                return Err(field
                    .error("[cases] are chosen by each point's label, and the rig has none")
                    .help("name the column that holds it, as in [log] label = \"mode\""));
            }
            if cases.len() > MOST || cases.iter().any(|case| case.is_for(Some(field.key()))) {
                return Err(field
                    .error(format!("there can be {MOST} cases at most, and no two labels may differ only in upper and lower case"))
                    .help("a number that changes from row to row can name a channel instead"));
            }
            field.table()?.only(&CHANGEABLE.keys())?;
            let keys = Vec::from_iter(document.below(&["cases", field.key()]));
            cases.push(Self::laid_over(document, &keys, Some(field.key().into()), part, channels)?);
        }
        Ok(cases)
    }

    /// The file with each of these sets of `keys` laid over it in turn.
    pub(super) fn laid_over(
        document: &Document,
        keys: &[Document],
        label: Option<String>,
        part: Option<&str>,
        channels: &mut [Channel],
    ) -> Result<Self> {
        let mut changed = document.clone();
        changed.remove("cases");
        changed.remove("rated");
        for keys in keys {
            if let Some(rule) = keys.root(&KeyContext::default()).nested("accept.rule") {
                return Err(rule
                    .error("there is one `rule` for all the limits")
                    .help("move it to [accept]"));
            }
            changed.merge(keys.clone(), RIG_FILE);
        }
        Self::read(label, changed, part, channels)
    }

    fn read(
        label: Option<String>,
        document: Document,
        part: Option<&str>,
        channels: &mut [Channel],
    ) -> Result<Self> {
        let noted = KeyContext::noting(&channel_names(channels));
        let root = document.root(&noted);
        let setup = Setup { case: label, ..Setup::read(&root, part, channels)? };
        let mut settings = Vec::new();
        for setting in noted.settings() {
            let role = setting.dimension.map_or(Role::Count, Role::Setting);
            channels[setting.channel].add_use(Use { key: setting.key, role, place: setting.place });
            settings.push(ChannelId(setting.channel));
        }
        Ok(Self {
            setup: Arc::new(setup),
            tolerances: noted.found(),
            settings,
            usage: noted.usage(),
            document,
        })
    }

    /// Whether it gives this dotted key.
    pub fn gives(&self, key: &str) -> bool {
        self.document.root(&KeyContext::default()).nested(key).is_some()
    }

    /// The dotted keys of its setup that it gives, and that some task may have no use for.
    pub(super) fn keys(&self) -> Vec<String> {
        let context = KeyContext::default();
        let (root, mut keys) = (self.document.root(&context), Vec::new());
        let paths = self
            .setup
            .members()
            .flat_map(|member| part_keys().into_iter().map(|key| member.key(key.name)));
        for table in paths.filter_map(|path| root.nested(&path)?.table().ok()) {
            keys.extend(table.fields().map(|field| field.path().to_owned()));
        }
        keys.into_iter().chain(self.usage.idle().filter(|key| self.gives(key)).cloned()).collect()
    }

    /// Whether it is the case of this label. Capitals and outer spaces do not count.
    pub fn is_for(&self, label: Option<&str>) -> bool {
        let fold = |label: &str| label.trim().to_lowercase();
        self.setup.case.as_deref().zip(label).is_some_and(|(own, label)| fold(own) == fold(label))
    }

    /// The setup when the `channels` have these `values`, with each tolerance moved by so many of its limits.
    pub fn setup_at(
        &self,
        channels: &[Channel],
        values: &[f64],
        shifts: Vec<f64>,
    ) -> Result<Setup> {
        let value = |id: &ChannelId| {
            (channels[id.0].name.clone(), values.get(id.0).copied().unwrap_or(f64::NAN))
        };
        let fed = KeyContext::shifted(shifts, self.settings.iter().map(value).collect());
        Ok(Setup {
            case: self.setup.case.clone(),
            ..Setup::read(
                &self.document.root(&fed),
                self.setup.part.as_deref(),
                &mut channels.to_vec(),
            )?
        })
    }
}
