package draw

import "math"

// Point is a position in pixels, with Y downwards.
type Point struct{ X, Y float64 }

func (p Point) plus(q Point) Point        { return Point{p.X + q.X, p.Y + q.Y} }
func (p Point) minus(q Point) Point       { return Point{p.X - q.X, p.Y - q.Y} }
func (p Point) times(k float64) Point     { return Point{p.X * k, p.Y * k} }
func (p Point) dot(q Point) float64       { return p.X*q.X + p.Y*q.Y }
func (p Point) cross(q Point) float64     { return p.X*q.Y - p.Y*q.X }
func (p Point) length() float64           { return math.Sqrt(p.dot(p)) }
func (p Point) normal() Point             { return Point{-p.Y, p.X}.times(1 / max(p.length(), 1e-9)) }
func (p Point) turned(by Point) Point     { return Point{p.X*by.X - p.Y*by.Y, p.X*by.Y + p.Y*by.X} }
func direction(angle float64) Point       { return Point{math.Cos(angle), math.Sin(angle)} }
func between(p, q Point, t float64) Point { return p.plus(q.minus(p).times(t)) }

// squaredDistance is from p to the segment ab.
func squaredDistance(p, a, b Point) float64 {
	along, to := b.minus(a), p.minus(a)
	if t, size := to.dot(along), along.dot(along); t >= size {
		to = p.minus(b)
	} else if t > 0 {
		to = to.minus(along.times(t / size))
	}
	return to.dot(to)
}

// crosses reports whether the segments ab and cd meet within both.
func crosses(a, b, c, d Point) bool {
	ab, cd := b.minus(a), d.minus(c)
	return ab.cross(c.minus(a))*ab.cross(d.minus(a)) < 0 && cd.cross(a.minus(c))*cd.cross(b.minus(c)) < 0
}

type box struct{ low, high Point }

func boxAround(centre Point, width, height float64) box {
	half := Point{width / 2, height / 2}
	return box{centre.minus(half), centre.plus(half)}
}

func bounds(points []Point) box {
	b := box{points[0], points[0]}
	for _, p := range points {
		b = b.union(box{p, p})
	}
	return b
}

func (b box) size() Point { return b.high.minus(b.low) }

func (b box) grown(by float64) box {
	return box{b.low.minus(Point{by, by}), b.high.plus(Point{by, by})}
}

func (b box) union(c box) box {
	return box{Point{min(b.low.X, c.low.X), min(b.low.Y, c.low.Y)}, Point{max(b.high.X, c.high.X), max(b.high.Y, c.high.Y)}}
}

func (b box) meets(c box) bool {
	return b.low.X < c.high.X && c.low.X < b.high.X && b.low.Y < c.high.Y && c.low.Y < b.high.Y
}

func (b box) holds(p Point) bool { return b.meets(box{p, p}) }

// cutBy reports whether the segment pq enters the box.
func (b box) cutBy(p, q Point) bool {
	if !b.meets(box{p, p}.union(box{q, q})) {
		return false
	}
	return b.holds(p) || b.holds(q) || crosses(p, q, b.low, b.high) || crosses(p, q, Point{b.low.X, b.high.Y}, Point{b.high.X, b.low.Y})
}

// Curve is a quadratic Bézier curve.
type Curve struct{ Start, Control, End Point }

func (c Curve) at(t float64) Point {
	return between(between(c.Start, c.Control, t), between(c.Control, c.End, t), t)
}

// part returns the stretch of the curve between two values of its parameter.
func (c Curve) part(from, to float64) Curve {
	return Curve{c.at(from), between(between(c.Start, c.Control, from), between(c.Control, c.End, from), to), c.at(to)}
}

func (c Curve) cuts(b box) bool {
	if !b.meets(box{c.Start, c.Start}.union(box{c.Control, c.Control}).union(box{c.End, c.End})) {
		return false
	}
	const pieces = 8
	for i := range pieces {
		if b.cutBy(c.at(float64(i)/pieces), c.at(float64(i+1)/pieces)) {
			return true
		}
	}
	return false
}
