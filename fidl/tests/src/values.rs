//! Generated types: their constants, their bytes, and seeded round trips.

use std::fmt::Debug;

use fastrand::Rng;
use fidl::Error;
use fidl::wire::{self, Wire};
use zx::{AsHandleRef, HandleInfo, ObjectType, Rights};

use crate::bindings::test_names as names;
use crate::bindings::test_wire::*;
use crate::relay::{Loan, relay};

fn bytes_of<W: Wire<Value = W>>(value: W) -> Result<Vec<u8>, Error> {
    wire::encode::<W>(value).map(|(bytes, _)| bytes)
}

fn words(words: &[u64]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn maybe<T>(rng: &mut Rng, make: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    rng.bool().then(|| make(rng))
}

fn text(rng: &mut Rng, letters: usize) -> String {
    (0..rng.usize(..=letters)).map(|_| rng.char(..)).collect()
}

fn point(rng: &mut Rng) -> Point {
    Point { x: rng.i32(..), y: rng.i32(..) }
}

fn sequences(rng: &mut Rng) -> Sequences {
    Sequences {
        label: text(rng, 2),
        note: maybe(rng, |rng| text(rng, 20)),
        points: (0..rng.usize(..=2)).map(|_| point(rng)).collect(),
        flags: maybe(rng, |rng| (0..rng.usize(..20)).map(|_| rng.bool()).collect()),
        grid: [[rng.u8(..); 3], [rng.u8(..); 3]],
        point: maybe(rng, point).map(Box::new),
    }
}

fn settings(rng: &mut Rng) -> Settings {
    Settings {
        volume: maybe(rng, |rng| rng.u8(..)),
        name: maybe(rng, |rng| text(rng, 9)),
        origin: maybe(rng, point),
        nothing: maybe(rng, |_| Empty {}),
        fallback: maybe(rng, settings).map(Box::new),
    }
}

fn choices(rng: &mut Rng) -> Choices {
    let shape = match rng.u8(..4) {
        0 => None,
        1 => Some(Shape::Radius(rng.u16(..))),
        2 => Some(Shape::Corner(point(rng))),
        _ => Some(Shape::Title(text(rng, 9))),
    };
    let number = Loose::Number(rng.u32(..));
    let loose = (0..rng.u8(..5)).fold(number, |inner, _| Loose::Inner(Box::new(inner)));
    Choices { shape: shape.map(Box::new), loose }
}

/// Random values come back equal, and their mangled bytes do no harm.
fn check_property<W: Wire<Value = W> + Clone + Debug + PartialEq>(make: fn(&mut Rng) -> W) {
    let mut rng = Rng::with_seed(7);
    for _ in 0..500 {
        let value = make(&mut rng);
        let mut bytes = bytes_of(value.clone()).unwrap();
        assert_eq!(wire::decode::<W>(&bytes, &mut vec![]), Ok(value));
        assert_eq!(relay::<W>(&bytes[..rng.usize(..bytes.len())], 0), None);

        for _ in 0..rng.u8(1..4) {
            let index = rng.usize(..bytes.len());
            bytes[index] = [0, 1, 0xff, rng.u8(..)][rng.usize(..4)];
        }
        // Whatever is still accepted has a form that passes unchanged.
        if let Some(clean) = relay::<W>(&bytes, rng.usize(..2)).filter(|clean| !clean.is_empty()) {
            assert_eq!(relay::<W>(&clean, 0), Some(clean));
        }
    }
}

#[test]
fn random_values_survive_the_wire() {
    check_property(sequences);
    check_property(settings);
    check_property(choices);
}

#[test]
fn values_have_the_bytes_of_the_wire_format() {
    let scalars = Scalars {
        flag: true,
        color: DEFAULT_COLOR,
        level: Level::Low,
        mood: Mood::_Unknown(9),
        access: DEFAULT_ACCESS,
        extras: Extras::from_bits_retain(3),
        big: 1 << 40,
        ratio: 1.5,
    };
    assert_eq!(bytes_of(scalars), Ok(words(&[0x0005_0009_fffe_0201, 3, 1 << 40, 0x3fc0_0000])));
    let table = Settings { volume: Some(7), name: Some("hi".into()), ..Settings::default() };
    assert_eq!(bytes_of(table), Ok(words(&[2, !0, 1 << 48 | 7, 24, 2, !0, 0x6968])));
}

#[test]
fn a_strict_enum_casts_to_its_value() {
    assert_eq!([Color::Red as u32, Color::Green as u32], [1, 2]);
    assert_eq!([Level::Low as i32, Level::High as i32], [-2, 300]);
    assert_eq!(size_of::<Level>(), size_of::<i16>());
}

#[test]
fn an_invalid_value_is_not_encoded() {
    let long = Sequences { label: "nine long".into(), ..sequences(&mut Rng::with_seed(1)) };
    assert_eq!(bytes_of(long), Err(Error::TooLong));
    assert_eq!(bytes_of(Access::from_bits_retain(2)), Err(Error::UnknownBits));
    assert_eq!(bytes_of(Loose::_Unknown { ordinal: 9 }), Err(Error::UnknownVariant));
    let chain = (0..33).fold(Chain { next: None }, |next, _| Chain { next: Some(next.into()) });
    assert_eq!(bytes_of(chain), Err(Error::TooDeep));

    let loan = Loan::new();
    let limited = vec![zx::Handle::invalid().into(), loan.lend()];
    assert_eq!(bytes_of(Handles { event: loan.lend(), spare: None, limited }), Err(Error::Absent));
    assert!(loan.is_repaid());
}

#[test]
fn a_received_handle_has_only_the_rights_of_its_type() {
    let all = zx::Event::create().basic_info().unwrap().rights;
    let event = || HandleInfo::new(zx::Event::create().into(), ObjectType::EVENT, all);
    let bytes = words(&[0xffff_ffff, 1, !0, 0xffff_ffff]);
    let handles = wire::decode::<Handles>(&bytes, &mut vec![event(), event()]).unwrap();
    assert_eq!(handles.event.basic_info().unwrap().rights, all);
    assert_eq!(handles.limited[0].basic_info().unwrap().rights, Rights::TRANSFER | Rights::WAIT);
}

#[test]
fn awkward_names_and_text_come_through() {
    assert_eq!(names::TEXT, "\"\\ \n??/ {é\u{1f600}\u{0}1 {");
    assert_eq!((names::LEAST, names::GREATEST), (i64::MIN, u64::MAX));
    assert_eq!(
        (names::TINY, names::WHOLE, names::FAILURE),
        (-1.5e-3, 3.0, zx::Status::NOT_SUPPORTED)
    );
    assert_eq!(names::Vec_::from_primitive(-128), Some(names::Vec_::None));
    let option = names::Option_ { default: Some(names::Result_::Self_(3)), ..Default::default() };
    assert_eq!(bytes_of(option), Ok(words(&[1, !0, 16, 1, 1 << 48 | 3])));
}
