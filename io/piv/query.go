package piv

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"rodas/io/internal/bounded"
	"rodas/solver/mesh"
)

// Query is a time and a place at which a flow is wanted.
type Query struct {
	Time  float64
	Point mesh.Point
	Line  int // in the file
}

// ReadQueriesFile reads a table with the columns t, x and y, and keeps the order of
// its rows. The table may be saved in any way that [ReadFiles] takes as text.
func ReadQueriesFile(ctx context.Context, path string, settings Settings) ([]Query, error) {
	f, err := bounded.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	return readQueries(ctx, path, f, settings)
}

func readQueries(ctx context.Context, name string, r io.Reader, settings Settings) ([]Query, error) {
	return readPlaces(ctx, name, r, settings, colT, colX, colY)
}

func readPlaces(ctx context.Context, name string, r io.Reader, settings Settings, needed ...quantity) ([]Query, error) {
	if err := settings.check(); err != nil {
		return nil, err
	}
	var queries []Query
	example := "x,y"
	if needed[0] == colT {
		example = "t,x,y"
	}
	t, _, err := (&reader{ctx: ctx, settings: settings}).openTable(r, layout{needed: needed}, example)
	if err == nil {
		var row row
		t.prepare = func() error { return (&record{dialect: dialect{si: true}}).setDivisors(t.columns, settings) }
		err = t.each(ctx, func(line int) error {
			err := t.read(&row, line)
			queries = append(queries, Query{row.at[colT], row.point(), line})
			return err
		})
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return queries, nil
}

// ReadPointsFile reads a table with the columns x and y, or two bare columns of numbers,
// and keeps the order of its rows.
func ReadPointsFile(ctx context.Context, path string) (points []mesh.Point, err error) {
	for _, settings := range []Settings{{}, {Columns: "x=1,y=2"}} {
		f, openErr := bounded.Open(path)
		if openErr != nil {
			return nil, openErr
		}
		queries, readErr := readPlaces(ctx, path, f, settings, colX, colY)
		_ = f.Close() // it was only read
		for _, q := range queries {
			points = append(points, q.Point)
		}
		if !isForeign(readErr) {
			return points, readErr
		}
		err = cmp.Or(err, readErr)
	}
	return nil, err
}
