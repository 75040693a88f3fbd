package main

import (
	"fmt"
	"math"
)

type vector struct{ x, y, z float64 }

func (a vector) plus(b vector) vector   { return vector{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vector) minus(b vector) vector  { return vector{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vector) times(f float64) vector { return vector{a.x * f, a.y * f, a.z * f} }
func (a vector) squared() float64       { return a.x*a.x + a.y*a.y + a.z*a.z }

type body struct {
	mass               float64
	position, velocity vector
}

func (b *body) pullTowards(other *body) vector {
	offset := other.position.minus(b.position)
	distance := offset.squared() + 25
	return offset.times(other.mass / (distance * math.Sqrt(distance)))
}

type dice struct{ state int }

func (d *dice) roll(sides int) int {
	d.state = d.state * 48271 % 2147483647
	return d.state % sides
}

func advance(bodies []*body, dt float64) {
	for _, b := range bodies {
		var pull vector
		for _, other := range bodies {
			if other != b {
				pull = pull.plus(b.pullTowards(other))
			}
		}
		b.velocity = b.velocity.plus(pull.times(dt))
	}
	for _, b := range bodies {
		b.position = b.position.plus(b.velocity.times(dt))
	}
}

func main() {
	d := &dice{42}
	coordinate := func() float64 { return float64(d.roll(2000)) / 10 }
	bodies := make([]*body, 100)
	for i := range bodies {
		bodies[i] = &body{mass: float64(1 + d.roll(50)), position: vector{coordinate(), coordinate(), coordinate()}}
	}
	for range 1500 {
		advance(bodies, 0.01)
	}
	energy := 0.0
	for _, b := range bodies {
		energy += 0.5 * b.mass * b.velocity.squared()
	}
	fmt.Printf("kinetic energy %.3f\n", energy)
}
