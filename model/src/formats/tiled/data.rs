//! A layer's cells, in each of Tiled's encodings.

use std::io::Read;

use base64::prelude::{BASE64_STANDARD, Engine};
use zlib_rs::{InflateConfig, ReturnCode};

use super::node::Node;
use crate::files::text::quote;
use crate::{Error, bail, ensure};

/// The `cells` tiles of `holder`, which is `data` itself or one of its chunks. No more than that is
/// ever unpacked.
pub(super) fn read(data: &Node, holder: &Node, cells: usize) -> Result<Vec<u32>, Error> {
    let gids: Vec<u32> = match data.get("encoding").unwrap_or_default() {
        "" => holder
            .all("tile")
            .map(|it| Ok(it.parsed("gid")?.unwrap_or(0)))
            .collect::<Result<_, Error>>()?,
        "csv" => {
            let fields = holder.text.split([',', '\n']).map(str::trim).filter(|it| !it.is_empty());
            let gid = |field: &str| {
                field
                    .parse()
                    .map_err(|_| Error::new(format!("{} is no tile's number", quote(field))))
            };
            fields.map(gid).collect::<Result<_, _>>()?
        }
        "base64" => {
            let packed = BASE64_STANDARD.decode(String::from_iter(holder.text.split_whitespace()));
            let packed = packed.map_err(|_| Error::new("its base64 is damaged"))?;
            let bytes = unpack(packed, data.get("compression").unwrap_or_default(), 4 * cells)?;
            bytes.chunks(4).map(|it| it.try_into().map_or(0, u32::from_le_bytes)).collect()
        }
        other => {
            bail!("the encoding {} is not read; save it as CSV", quote(other));
        }
    };
    ensure!(gids.len() == cells, "it holds {} tiles, and its size needs {cells}", gids.len());
    Ok(gids)
}

fn unpack(packed: Vec<u8>, compression: &str, length: usize) -> Result<Vec<u8>, Error> {
    let too_long =
        || Error::new(format!("it unpacks to more than the {} tiles of its size", length / 4));
    let damaged = || Error::new(format!("its {compression} data is damaged or cut short"));
    match compression {
        "" => Ok(packed),
        "zlib" | "gzip" => {
            // 32 more bits of window ask for either header.
            let (mut bytes, config) = (vec![0; length + 1], InflateConfig { window_bits: 15 + 32 });
            match zlib_rs::decompress_slice(&mut bytes, &packed, config) {
                (unpacked, _) if unpacked.len() > length => Err(too_long()),
                (unpacked, ReturnCode::Ok) => Ok(unpacked.to_vec()),
                _ => Err(damaged()),
            }
        }
        "zstd" => {
            let decoder =
                ruzstd::decoding::StreamingDecoder::new(&packed[..]).map_err(|_| damaged())?;
            let mut bytes = Vec::new();
            decoder.take(length as u64 + 1).read_to_end(&mut bytes).map_err(|_| damaged())?;
            if bytes.len() > length { Err(too_long()) } else { Ok(bytes) }
        }
        other => Err(Error::new(format!("the compression {} is not read; use zlib", quote(other)))),
    }
}
