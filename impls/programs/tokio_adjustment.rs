// cargo add bytes tokio-util --features tokio-util/codec
// A negative adjustment refuses the largest lengths. The assertions hold as long as that is so.
use bytes::BytesMut;
use tokio_util::codec::length_delimited::Builder;
use tokio_util::codec::{Decoder, Encoder};

fn main() {
    let codec = || Builder::new().length_field_length(1).length_adjustment(-1).new_codec();
    let round_trip = |length| {
        let mut wire = BytesMut::new();
        codec().encode(&vec![b'a'; length][..], &mut wire).unwrap();
        codec().decode(&mut wire)
    };
    assert_eq!(round_trip(253).unwrap().unwrap().len(), 253);
    assert_eq!(round_trip(254).unwrap_err().to_string(), "frame size too big");
}
