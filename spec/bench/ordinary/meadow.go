package main

import (
	"fmt"
	"slices"
)

const side = 128

type spot struct{ x, y int }

type dice struct{ state int }

func (d *dice) roll(sides int) int {
	d.state = d.state * 48271 % 2147483647
	return d.state % sides
}

type meadow struct {
	dice
	grass []int
}

func (m *meadow) eat(at spot, most int) int {
	place := at.y*side + at.x
	eaten := min(m.grass[place], most)
	m.grass[place] -= eaten
	return eaten
}

type species interface {
	stride(d *dice) (int, int)
	appetite() int
	name() string
}

type rabbit struct{}

func (rabbit) stride(d *dice) (int, int) { return d.roll(3) - 1, d.roll(3) - 1 }
func (rabbit) appetite() int             { return 4 }
func (rabbit) name() string              { return "rabbit" }

type sheep struct{}

func (sheep) stride(d *dice) (int, int) { return d.roll(2), 0 }
func (sheep) appetite() int             { return 6 }
func (sheep) name() string              { return "sheep" }

type deer struct{}

func (deer) stride(d *dice) (int, int) { return d.roll(7) - 3, d.roll(7) - 3 }
func (deer) appetite() int             { return 8 }
func (deer) name() string              { return "deer" }

type animal struct {
	species
	at     spot
	energy int
}

func (a *animal) live(m *meadow) *animal {
	dx, dy := a.stride(&m.dice)
	a.at = spot{(a.at.x + dx + side) % side, (a.at.y + dy + side) % side}
	a.energy += m.eat(a.at, a.appetite()) - 3
	if a.energy < 40 {
		return nil
	}
	a.energy = 20
	return &animal{a.species, a.at, 10}
}

func main() {
	m := &meadow{dice{42}, slices.Repeat([]int{5}, side*side)}
	all := []species{rabbit{}, sheep{}, deer{}}
	var animals []*animal
	births := 0
	for range 450 {
		for range 4000 {
			m.grass[m.roll(side*side)] += 3
		}
		for i := range 120 {
			animals = append(animals, &animal{all[i%3], spot{m.roll(side), m.roll(side)}, 10})
		}
		var born []*animal
		for _, a := range animals {
			if young := a.live(m); young != nil {
				born = append(born, young)
			}
		}
		births += len(born)
		animals = append(slices.DeleteFunc(animals, func(a *animal) bool { return a.energy <= 0 }), born...)
	}
	fmt.Println(births, "births")
	for _, kind := range all {
		count := 0
		for _, a := range animals {
			if a.name() == kind.name() {
				count++
			}
		}
		fmt.Printf("%s: %d\n", kind.name(), count)
	}
}
