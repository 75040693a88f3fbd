package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

type sale struct {
	customer, region string
	quantity, cents  int
}

type summary struct {
	customer               string
	orders, total, largest int
}

type dice struct{ state int }

func (d *dice) roll(sides int) int {
	d.state = d.state * 48271 % 2147483647
	return d.state % sides
}

func summarise(sales []*sale) []summary {
	groups := map[string][]*sale{}
	for _, s := range sales {
		groups[s.customer] = append(groups[s.customer], s)
	}
	var rows []summary
	for customer, group := range groups {
		row := summary{customer: customer, orders: len(group)}
		for _, s := range group {
			row.total += s.quantity * s.cents
			row.largest = max(row.largest, s.quantity*s.cents)
		}
		rows = append(rows, row)
	}
	return rows
}

func main() {
	d := &dice{42}
	regions := []string{"north", "south", "east", "west"}
	sales := make([]*sale, 120000)
	for i := range sales {
		sales[i] = &sale{fmt.Sprint("customer-", d.roll(8000)), regions[d.roll(4)], d.roll(9) + 1, d.roll(20000)}
	}
	for _, region := range regions {
		size, top := 0, ""
		for least := 1; least <= 4; least++ {
			var chosen []*sale
			for _, s := range sales {
				if s.region == region && s.quantity >= least {
					chosen = append(chosen, s)
				}
			}
			rows := summarise(chosen)
			slices.SortFunc(rows, func(a, b summary) int {
				return cmp.Or(b.total-a.total, strings.Compare(a.customer, b.customer))
			})
			var lines []string
			for _, r := range rows {
				lines = append(lines, fmt.Sprintf("%-16s%4d%12.2f%10.2f", r.customer, r.orders, float64(r.total)/100, float64(r.largest)/100))
			}
			size += len(strings.Join(lines, "\n"))
			top = lines[0]
		}
		fmt.Printf("%-6s%8d %s\n", region, size, top)
	}
}
