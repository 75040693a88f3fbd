package main

import "fmt"

type node struct {
	key         int
	left, right *node
}

func (n *node) countBetween(low, high int) int {
	if n == nil {
		return 0
	}
	count := 0
	if low < n.key {
		count += n.left.countBetween(low, high)
	}
	if n.key < high {
		count += n.right.countBetween(low, high)
	}
	if low <= n.key && n.key <= high {
		count++
	}
	return count
}

func insert(n *node, key int) *node {
	if n == nil {
		return &node{key: key}
	}
	if key < n.key {
		n.left = insert(n.left, key)
	} else if key > n.key {
		n.right = insert(n.right, key)
	}
	return n
}

var moves = [][2]int{{1, 2}, {2, 1}, {2, -1}, {1, -2}, {-1, -2}, {-2, -1}, {-2, 1}, {-1, 2}}

// Counts the paths on which a knight visits every square of a board once.
type board struct {
	side    int
	visited []bool
}

func (b *board) isFree(x, y int) bool {
	return x >= 0 && x < b.side && y >= 0 && y < b.side && !b.visited[y*b.side+x]
}

func (b *board) tours(x, y, left int) int {
	if left == 0 {
		return 1
	}
	b.visited[y*b.side+x] = true
	found := 0
	for _, move := range moves {
		if b.isFree(x+move[0], y+move[1]) {
			found += b.tours(x+move[0], y+move[1], left-1)
		}
	}
	b.visited[y*b.side+x] = false
	return found
}

type dice struct{ state int }

func (d *dice) roll(sides int) int {
	d.state = d.state * 48271 % 2147483647
	return d.state % sides
}

func main() {
	b := &board{5, make([]bool, 25)}
	fmt.Println("tours", b.tours(0, 0, 24), b.tours(2, 2, 24))
	d := &dice{42}
	root := &node{key: 500000}
	for range 50000 {
		root = insert(root, d.roll(1000000))
	}
	total := 0
	for range 20000 {
		low := d.roll(1000000)
		total += root.countBetween(low, low+5000)
	}
	fmt.Println("keys in ranges", total)
}
