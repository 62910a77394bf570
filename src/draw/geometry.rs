//! Points, boxes and curves, in CSS pixels with y pointing down.

use std::ops::{Add, Mul, Sub};

use hashbrown::HashMap;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(super) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        point(self.x * factor, self.y * factor)
    }
}

impl Point {
    pub fn polar(degrees: f64) -> Point {
        let (y, x) = degrees.to_radians().sin_cos();
        point(x, y)
    }

    pub fn dot(self, other: Point) -> f64 {
        self.x * other.x + self.y * other.y
    }

    #[inline]
    pub fn cross(self, other: Point) -> f64 {
        self.x * other.y - self.y * other.x
    }

    #[inline]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The zero vector points right.
    pub fn unit(self) -> Point {
        let length = self.length();
        if length < 1e-9 { point(1.0, 0.0) } else { self * (1.0 / length) }
    }

    pub fn normal(self) -> Point {
        point(self.y, -self.x)
    }

    #[inline]
    pub fn towards(self, other: Point, share: f64) -> Point {
        self + (other - self) * share
    }

    pub fn rounded(self) -> Point {
        point(self.x.round(), self.y.round())
    }

    #[inline]
    pub fn distance_to(self, [from, to]: Segment) -> f64 {
        let along = to - from;
        let share = ((self - from).dot(along) / along.dot(along).max(1e-9)).clamp(0.0, 1.0);
        (self - from.towards(to, share)).length()
    }
}

pub(super) type Segment = [Point; 2];

/// Whether two segments cross away from their ends.
#[inline]
pub(super) fn cross([a, b]: Segment, [c, d]: Segment) -> bool {
    (b - a).cross(c - a) * (b - a).cross(d - a) < 0.0 && (d - c).cross(a - c) * (d - c).cross(b - c) < 0.0
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub fn around(centre: Point, size: Point) -> Rect {
        Rect { min: centre - size * 0.5, max: centre + size * 0.5 }
    }

    #[inline]
    pub fn spanning([a, b]: Segment) -> Rect {
        Rect { min: a, max: a }.union(Rect { min: b, max: b })
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn centre(self) -> Point {
        self.min.towards(self.max, 0.5)
    }

    #[inline]
    pub fn grown(self, margin: f64) -> Rect {
        Rect { min: self.min - point(margin, margin), max: self.max + point(margin, margin) }
    }

    #[inline]
    pub fn union(self, other: Rect) -> Rect {
        Rect {
            min: point(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: point(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    #[inline]
    pub fn overlaps(self, other: Rect) -> bool {
        self.min.x < other.max.x && other.min.x < self.max.x && self.min.y < other.max.y && other.min.y < self.max.y
    }

    pub fn is_cut_by(self, segment: Segment) -> bool {
        let (along, half) = (segment[1] - segment[0], self.size() * 0.5);
        self.overlaps(Rect::spanning(segment))
            && along.cross(self.centre() - segment[0]).abs() <= half.x * along.y.abs() + half.y * along.x.abs()
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Curve(pub [Point; 4]);

impl Curve {
    pub fn line(from: Point, to: Point) -> Curve {
        Curve([from, from.towards(to, 1.0 / 3.0), from.towards(to, 2.0 / 3.0), to])
    }

    /// An arc whose middle lies `bulge` to one side of the straight line.
    pub fn arc(from: Point, to: Point, bulge: f64) -> Curve {
        let aside = (to - from).unit().normal() * (bulge * 4.0 / 3.0);
        Curve([from, from.towards(to, 0.25) + aside, from.towards(to, 0.75) + aside, to])
    }

    /// Leaves and arrives horizontally.
    pub fn slide(from: Point, to: Point) -> Curve {
        let middle = f64::midpoint(from.x, to.x);
        Curve([from, point(middle, from.y), point(middle, to.y), to])
    }

    /// Leaves at a slope and arrives horizontally.
    pub fn flare(from: Point, to: Point) -> Curve {
        let corner = point(from.x + (to.x - from.x) * 0.25, to.y);
        let reach = 0.66 * (corner - from).length().min((corner - to).length());
        Curve([from, from + (corner - from).unit() * reach, to + (corner - to).unit() * reach, to])
    }

    pub fn start(self) -> Point {
        self.0[0]
    }

    pub fn end(self) -> Point {
        self.0[3]
    }

    pub fn reversed(self) -> Curve {
        let [a, b, c, d] = self.0;
        Curve([d, c, b, a])
    }

    pub fn map(self, change: impl Fn(Point) -> Point) -> Curve {
        Curve(self.0.map(change))
    }

    pub fn is_straight(self) -> bool {
        let [a, b, c, d] = self.0;
        b.distance_to([a, d]) < 0.05 && c.distance_to([a, d]) < 0.05
    }

    pub fn at(self, t: f64) -> Point {
        let ([a, b, c, d], s) = (self.0, 1.0 - t);
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }

    pub fn split(self, t: f64) -> [Curve; 2] {
        let [a, b, c, d] = self.0;
        let (ab, bc, cd) = (a.towards(b, t), b.towards(c, t), c.towards(d, t));
        let (left, right) = (ab.towards(bc, t), bc.towards(cd, t));
        let middle = left.towards(right, t);
        [Curve([a, ab, left, middle]), Curve([middle, right, cd, d])]
    }

    /// Straight pieces that stay within a pixel or so of the curve.
    pub fn segments(self) -> impl Iterator<Item = Segment> {
        let [a, b, c, d] = self.0;
        let bend = (a + c - b * 2.0).length().max((b + d - c * 2.0).length());
        let count = if self.is_straight() { 1 } else { (bend.sqrt().ceil() as u32).max(2) };
        (0..count).map(move |piece| [piece, piece + 1].map(|end| self.at(f64::from(end) / f64::from(count))))
    }
}

/// Finds the things near a place without looking at all of them.
pub(super) struct Buckets<T>(HashMap<(i32, i32), Vec<T>>);

impl<T> Default for Buckets<T> {
    fn default() -> Self {
        Buckets(HashMap::new())
    }
}

const BUCKET: f64 = 128.0;

fn buckets(area: Rect) -> impl Iterator<Item = (i32, i32)> {
    let index = |coordinate: f64| (coordinate / BUCKET).floor() as i32;
    (index(area.min.x)..=index(area.max.x))
        .flat_map(move |x| (index(area.min.y)..=index(area.max.y)).map(move |y| (x, y)))
}

/// Cuts a segment into pieces that each lie in few buckets.
pub(super) fn short_pieces([from, to]: Segment) -> impl Iterator<Item = Segment> {
    let count = ((to - from).length() / BUCKET).ceil().max(1.0);
    (0..count as u32).map(move |piece| [piece, piece + 1].map(|end| from.towards(to, f64::from(end) / count)))
}

impl<T: Copy> Buckets<T> {
    pub fn insert(&mut self, area: Rect, thing: T) {
        buckets(area).for_each(|bucket| self.0.entry(bucket).or_default().push(thing));
    }

    /// Everything that meets the area, perhaps more than once, among other things close by.
    pub fn near(&self, area: Rect) -> impl Iterator<Item = &T> {
        buckets(area).filter_map(|bucket| self.0.get(&bucket)).flatten()
    }
}
