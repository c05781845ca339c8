//! The `[parts]` tables: every exchanger of a rig, and the streams that pass between them.

use std::sync::Arc;

use super::setup::{ADD_A_SIDE, MemberSide, Setup, StreamLink};
use super::top_level::{has_top_level, part_keys, table};
use crate::base::error::Result;
use crate::base::keys::{Field, Table};
use crate::base::order::sources_first;
use crate::base::text::{quoted, suggestion};
use crate::channel::Channel;
use crate::exchanger::read_transfer;
use crate::physics::thermal::{Side, Sides};
use crate::stream::{SideContext, SideKind, Stream, WaterTransfer, of_side, of_wall};

/// The table that describes one exchanger: a part's, or the top of the file.
struct MemberTable<'a> {
    part: Option<&'a str>,
    table: Table<'a>,
}

impl Setup {
    /// The exchanger that is this `part`, or else the top-level one, with all the others.
    pub(super) fn read(root: &Table, part: Option<&str>, channels: &mut [Channel]) -> Result<Self> {
        let members = members(root, part)?;
        let (mut streams, links) = read_streams(&members, channels)?;
        let mut all = Vec::new();
        for (member, streams) in members.iter().zip(streams.drain(..)) {
            let streams = complete(root, member, streams, channels)?;
            all.push(Self::of_one(root, &member.table, member.part, streams, channels)?);
        }
        let others = all.split_off(1).into_iter().map(Arc::new).collect();
        Ok(Self { others, links, ..all.swap_remove(0) })
    }
}

/// The one that is this `part` comes first.
fn members<'a>(root: &Table<'a>, part: Option<&str>) -> Result<Vec<MemberTable<'a>>> {
    const MOST: usize = 32;
    let top = (part.is_none() || has_top_level(root))
        .then(|| MemberTable { part: None, table: root.clone() });
    let mut all = Vec::from_iter(top);
    for (index, field) in root.table(table::PARTS)?.fields().enumerate() {
        let name = field.key();
        let is_word = name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
        if !is_word || ["channel", "hot", "cold", "exchanger", "accept"].contains(&name) {
            return Err(field.error(format!("a part cannot be called {}", quoted(name))).help(
                "give it a name of letters, digits and _, and put its sides under that, as in [parts.condenser.hot]",
            ));
        }
        if index == MOST {
            return Err(field.error(format!("a rig can have {MOST} parts at most")));
        }
        let table = field.table()?;
        table.only(&part_keys())?;
        all.push(MemberTable { part: Some(name), table });
    }
    all.sort_by_key(|member| member.part != part);
    Ok(all)
}

impl MemberTable<'_> {
    /// As `from` names one of its sides.
    fn name_of(&self, side: Side) -> String {
        self.part.map_or_else(|| side.to_string(), |part| format!("{part}.{side}"))
    }

    fn gives(&self, side: Side, key: impl AsRef<str>) -> bool {
        self.table.table(side.name()).is_ok_and(|table| table.has(key))
    }

    /// What its other tables say, for the reader of this `side`.
    fn context(&self, side: Side, is_linked: bool) -> Result<SideContext> {
        let is_faced = self.table.has(side.other().name());
        let transfer = match read_transfer(&self.table.table(table::EXCHANGER)?)? {
            WaterTransfer::Evaporates if is_faced && side == Side::Hot => WaterTransfer::Condenses,
            transfer => transfer,
        };
        let is_heated = self.gives(side.other(), "power") && is_linked
            || self.gives(side.other(), of_wall::STATIONS);
        let finds_outlet = is_heated || self.gives(side, of_side::FROM);
        Ok(SideContext { transfer, is_faced, finds_outlet, ..SideContext::default() })
    }
}

/// Each member's sides, as far as it describes them, and how they are joined.
type Joined = (Vec<Sides<Option<Stream>>>, Vec<StreamLink>);

fn read_streams(members: &[MemberTable], channels: &mut [Channel]) -> Result<Joined> {
    let mut sides = Vec::new();
    for (member, own) in members.iter().enumerate() {
        let fields =
            Side::BOTH.into_iter().filter_map(|side| Some((side, own.table.get(side.name())?)));
        sides.extend(fields.map(|(side, field)| (MemberSide { member, side }, field)));
    }
    let name = |at: MemberSide| members[at.member].name_of(at.side);
    let sources = sources(&sides, name)?;
    let waits_for = |index: usize| {
        // A tube's bore is the other side's passage.
        let MemberSide { member, side } = sides[index].0;
        let is_tube =
            [of_wall::STATIONS, of_wall::TUBE].iter().any(|key| members[member].gives(side, key));
        let is_bore = |at: MemberSide| {
            at.member == member
                && at.side != side
                && members[member].gives(at.side, of_side::PASSAGE)
        };
        let bore = sides.iter().position(|(at, _)| is_tube && is_bore(*at));
        sources[index].into_iter().chain(bore).collect()
    };
    let order = sources_first(sides.len(), waits_for).map_err(|circle| {
        let names: Vec<_> = circle.iter().chain(&circle[..1]).map(|&index| quoted(name(sides[index].0))).collect();
        from_key(&sides[circle[0]].1)
            .error(format!("`from` goes round in a circle: {}", names.join(" from ")))
            .help("a loop must begin somewhere: give one of these sides its own `fluid`, `flow` and inlet, in place of `from`")
    })?;
    let (mut streams, mut links) =
        (vec![Sides::<Option<Stream>>::default(); members.len()], Vec::new());
    for index in order {
        let (to @ MemberSide { member, side }, field) = (sides[index].0, &sides[index].1);
        let mut context = members[member].context(side, sources.contains(&Some(index)))?;
        context.passage =
            streams[member][side.other()].as_ref().and_then(|other| other.passage().copied());
        if let Some(from) = sources[index].map(|source| sides[source].0) {
            let upstream =
                streams[from.member][from.side].as_ref().filter(|stream| stream.has_fluid());
            let upstream = upstream.ok_or_else(|| {
                from_key(field)
                    .error(format!("{} is a wall, and no stream leaves it", quoted(name(from))))
                    .help("name the side that has the `fluid`")
            })?;
            context.upstream = Some(upstream.as_upstream(name(from)));
            links.push(StreamLink { from, to });
        }
        streams[member][side] = Some(Stream::read(side, field, context, channels)?);
    }
    Ok((streams, links))
}

/// The `from` of this `side`, or else its heading.
fn from_key<'a>(side: &Field<'a>) -> Field<'a> {
    side.table().ok().and_then(|table| table.get(of_side::FROM)).unwrap_or_else(|| side.clone())
}

/// For each of the `sides`, the place among them of the one that it comes from.
fn sources(
    sides: &[(MemberSide, Field)],
    name: impl Fn(MemberSide) -> String,
) -> Result<Vec<Option<usize>>> {
    let mut sources = Vec::new();
    for (_, side) in sides {
        let source = side.table()?.optional(of_side::FROM, |field| {
            let (wanted, names): (_, Vec<_>) = (field.text()?.trim(), sides.iter().map(|(at, _)| name(*at)).collect());
            let found = names.iter().position(|known| known == wanted).ok_or_else(|| {
                let names: Vec<_> = names.iter().map(String::as_str).collect();
                field.error(format!("this rig has no side called {}", quoted(wanted))).help(suggestion(wanted, "sides", &names))
            })?;
            match sources.contains(&Some(found)) {
                true => Err(field
                    .error(format!("two sides come from {}, and each would take its whole flow", quoted(wanted)))
                    .help("where a stream divides, give each branch its own `fluid`, `flow` and inlet")),
                false => Ok(found),
            }
        })?;
        sources.push(source);
    }
    Ok(sources)
}

/// Both sides of a `member`, of which one may be absent; or both, at the top of a rig of channels or of parts.
fn complete(
    root: &Table,
    member: &MemberTable,
    mut streams: Sides<Option<Stream>>,
    channels: &[Channel],
) -> Result<Sides<Stream>> {
    let own = &member.table;
    let is_bare = member.part.is_none() && !own.has(table::EXCHANGER);
    let parts = root
        .get(table::PARTS)
        .filter(|parts| parts.table().is_ok_and(|parts| parts.fields().next().is_some()));
    let alone =
        root.get(table::CHANNELS).filter(|_| !channels.is_empty() && !root.has(table::CASES));
    let Some(first) =
        own.get(table::HOT).or(own.get(table::COLD)).or(parts.or(alone).filter(|_| is_bare))
    else {
        let error = own.lacks(&["hot", "cold"]);
        return Err(if member.part.is_some() { error } else { error.help(ADD_A_SIDE) });
    };
    let streams = Sides::new(|side| {
        streams[side].take().unwrap_or_else(|| Stream::absent(side, first.place()))
    });
    let Sides { hot, cold } = &streams;
    if [hot, cold].iter().all(|stream| stream.outline.kind == SideKind::Saturated) {
        let both = if hot.fluid() == cold.fluid() {
            format!("are {cold}")
        } else {
            "condense or boil".into()
        };
        return Err(cold
            .error(format!("both streams {both}, so neither has a capacity rate"))
            .help("give one side a fluid that changes temperature, or describe it by its `wall` temperature"));
    }
    Ok(streams)
}
