package main

import "fmt"

type item struct{ weight, value int }

type dice struct{ state int }

func (d *dice) roll(sides int) int {
	d.state = d.state * 48271 % 2147483647
	return d.state % sides
}

func strand(d *dice, length int) string {
	text := make([]byte, length)
	for i := range text {
		text[i] = "ACGT"[d.roll(4)]
	}
	return string(text)
}

func editDistance(a, b string) int {
	table := make([][]int, len(a)+1)
	for i := range table {
		table[i] = make([]int, len(b)+1)
		table[i][0] = i
	}
	for j := range table[0] {
		table[0][j] = j
	}
	for i := 1; i <= len(a); i++ {
		for j := 1; j <= len(b); j++ {
			cost := 1
			if a[i-1] == b[j-1] {
				cost = 0
			}
			table[i][j] = min(table[i-1][j]+1, table[i][j-1]+1, table[i-1][j-1]+cost)
		}
	}
	return table[len(a)][len(b)]
}

func knapsack(items []item, capacity int) int {
	best := make([]int, capacity+1)
	for _, it := range items {
		for room := capacity; room >= it.weight; room-- {
			best[room] = max(best[room], best[room-it.weight]+it.value)
		}
	}
	return best[capacity]
}

func main() {
	d := &dice{42}
	total := 0
	for range 40 {
		total += editDistance(strand(d, 600), strand(d, 650))
	}
	fmt.Println("edits", total)
	items := make([]item, 1000)
	for i := range items {
		items[i] = item{d.roll(200) + 1, d.roll(1000)}
	}
	fmt.Println("best value", knapsack(items, 30000))
}
