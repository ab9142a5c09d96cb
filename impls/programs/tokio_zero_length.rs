// cargo add bytes tokio-util --features tokio-util/codec
// A zero length that counts the kept header gives frames without end. The assertions hold as long as that is so.
use bytes::BytesMut;
use tokio_util::codec::length_delimited::Builder;
use tokio_util::codec::Decoder;

fn main() {
    let mut codec = Builder::new().length_field_length(1).num_skip(0).new_codec();
    let mut input = BytesMut::from(&b"\x02a\x00"[..]);
    assert_eq!(codec.decode(&mut input).unwrap().unwrap(), b"\x02a"[..]);
    for _ in 0..1000 {
        assert!(codec.decode(&mut input).unwrap().unwrap().is_empty());
    }
    assert_eq!(input, b"\x00"[..]);
}
