// Package option declares an action's options once, for the flag, the form's field and the stored setting.
package option

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Option is one setting of an action, bound to the variable that holds it.
type Option struct {
	Key   string // of the stored setting
	Flag  string // if it is not the key, with hyphens for underscores
	Label string // in a form
	Title string // beside a stored value, if it is not the label
	// Help is a phrase without a capital or a full stop. The command line adds the default to it.
	Help string
	Hint string // what a form says, if it is not the help
	Unit string
	// Unset says what zero stands for, as "none" or "automatic". If it is empty, zero is a number like any other.
	Unset string
	// KeepZero stores a zero too. A count that is Automatic is then stored as that word.
	KeepZero bool
	Digits   int // to which a stored number is shown; by default all
	// Form is a limit for a form, where a slip of the finger is not to start hours of work.
	// By default it is the value's.
	Form  Limit
	Value Value
}

// Automatic is the Unset of a count that the data decide.
const Automatic = "automatic"

// FromCase is the Unset of a value that the case gives.
const FromCase = "the case's"

// Value is the typed variable behind an option, such as a Number, a Choice or a Position.
type Value interface {
	// Set takes the value as a user types it on the command line, and checks it.
	Set(text string) error
	// String returns it so that Set reads it back exactly.
	String() string
	isZero() bool
}

// FlagName returns the option's name on the command line.
func (o Option) FlagName() string {
	if o.Flag != "" {
		return o.Flag
	}
	return strings.ReplaceAll(o.Key, "_", "-")
}

// Limit is the range of a number, with the words that say it.
type Limit struct {
	Low, High         float64
	OpenLow, OpenHigh bool
	Words             string // to follow "it must be"
}

// The usual limits.
var (
	Any         = Limit{Low: math.Inf(-1), High: math.Inf(1)}
	Positive    = Limit{High: math.Inf(1), OpenLow: true, Words: "positive"}
	NotNegative = Limit{High: math.Inf(1), Words: "zero or more"}
	UnderOne    = Limit{High: 1, OpenHigh: true, Words: "from zero to under one"}
)

// Check says what is wrong with a number, if anything.
func (l Limit) Check(x float64) error {
	if x < l.Low || x > l.High || l.OpenLow && x == l.Low || l.OpenHigh && x == l.High {
		return errors.New("it must be " + l.Words)
	}
	return nil
}

// Settings returns the options as they are stored with an item: a key, its value, the next key, ….
func Settings(options ...Option) (pairs []string) {
	for _, o := range flatten(options) {
		zero := o.Value.isZero()
		switch {
		case zero && !o.KeepZero:
		case zero && o.Unset == Automatic:
			pairs = append(pairs, o.Key, Automatic)
		default:
			pairs = append(pairs, o.Key, o.Value.String())
		}
	}
	return pairs
}

// Restore sets the options from an item's stored settings. One that is absent, or out of its range, stays as it is.
func Restore(stored func(key string) (string, bool), options ...Option) {
	for _, o := range flatten(options) {
		if text, ok := stored(o.Key); ok {
			_ = o.Value.Set(text) // "automatic" is no number either
		}
	}
}

// Find returns the option with that key, and whether there is one.
func Find(options []Option, key string) (Option, bool) {
	options = flatten(options)
	i := slices.IndexFunc(options, func(o Option) bool { return o.Key == key })
	if i < 0 {
		return Option{}, false
	}
	return options[i], true
}

// flatten puts their parts in place of pairs and tuples.
func flatten(options []Option) (flat []Option) {
	for _, o := range options {
		switch v := o.Value.(type) {
		case Pair:
			flat = append(flat, v.First, v.Second)
		case Tuple:
			flat = append(flat, flatten(v.Parts)...)
		default:
			flat = append(flat, o)
		}
	}
	return flat
}

// Exact formats a number so that it reads back exactly.
func Exact(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
