package gdb

import (
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Register is one that the stub describes.
type Register struct {
	Name   string
	number int
	size   int // in bytes
}

// A description is a target description, or a feature that it includes.
type description struct {
	Includes []struct {
		Href string `xml:"href,attr"`
	} `xml:"include"`
	Features  []description `xml:"feature"`
	Registers []struct {
		Name   string `xml:"name,attr"`
		Bits   uint32 `xml:"bitsize,attr"`
		Number string `xml:"regnum,attr"`
	} `xml:"reg"`
}

func (c *Client) readDescription(name string) (description, error) {
	var text strings.Builder
	var d description
	for more := true; more; {
		reply, err := c.request("qXfer:features:read:%s:%x,%x", name, text.Len(), chunk)
		if err != nil {
			return d, err
		}
		text.WriteString(reply[1:])
		more = reply[0] == 'm' && len(reply) > 1
	}
	if err := xml.Unmarshal([]byte(text.String()), &d); err != nil {
		return d, fmt.Errorf("the stub's %s: %w", name, err)
	}
	return d, nil
}

// describe learns the registers. The first feature holds the CPU's core. A
// register with no number of its own has the one after the register before it.
func (c *Client) describe() error {
	target, err := c.readDescription("target.xml")
	if err != nil {
		return err
	}
	features := target.Features
	for _, include := range target.Includes {
		feature, err := c.readDescription(include.Href)
		if err != nil {
			return err
		}
		features = append(features, feature)
	}
	number := 0
	for i, described := range features {
		var registers []Register
		for _, r := range described.Registers {
			if n, err := strconv.Atoi(r.Number); err == nil {
				number = n
			}
			registers = append(registers, Register{r.Name, number, int(r.Bits / 8)})
			number++
		}
		if i == 0 {
			c.core = registers
		} else {
			c.features = append(c.features, &feature{registers: registers})
		}
	}
	if len(c.core) == 0 {
		return errors.New("the stub describes no register")
	}
	return nil
}

// Core returns the registers of the CPU's core, in the stub's order.
func (c *Client) Core() []Register { return slices.Clone(c.core) }

// Zero clears each register, in the core or outside it, for whose name chosen is true.
func (c *Client) Zero(chosen func(name string) bool) error {
	others, err := c.Others(chosen)
	if err != nil {
		return err
	}
	for _, r := range slices.Concat(c.core, others) {
		if chosen(r.Name) {
			if err := c.WriteRegister(r, make([]byte, r.size)); err != nil {
				return err
			}
		}
	}
	return nil
}

// ReadRegister returns the bytes of r, in the CPU's order.
func (c *Client) ReadRegister(r Register) ([]byte, error) {
	return c.requestBytes(r.size, "p%x", r.number)
}

// WriteRegister gives r those bytes.
func (c *Client) WriteRegister(r Register, value []byte) error {
	_, err := c.request("P%x=%x", r.number, value)
	return err
}

// ReadCore returns the bytes of each register of Core.
func (c *Client) ReadCore() ([][]byte, error) {
	// One request gives them all, but only up to the first gap in their
	// numbers is it known where each lies.
	known, size := 0, 0
	for ; known < len(c.core) && c.core[known].number == known; known++ {
		size += c.core[known].size
	}
	all, err := c.requestBytes(size, "g")
	if err != nil {
		return nil, err
	}
	values := make([][]byte, len(c.core))
	for i, r := range c.core {
		if i < known {
			values[i], all = all[:r.size], all[r.size:]
		} else if values[i], err = c.ReadRegister(r); err != nil {
			return nil, err
		}
	}
	return values, nil
}
