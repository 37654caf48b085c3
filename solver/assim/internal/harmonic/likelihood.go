package harmonic

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
)

// sampling is the frames' Fourier terms, and every sensor's Gram matrix of them.
type sampling struct {
	fourier    *mat.Dense   // F, for all frames
	gram       *mat.Dense   // T, of a sensor that has all frames
	gappy      []int        // the sensors that lack some
	gappyGrams []*mat.Dense // their Tₛ
}

// newSampling takes, for each sensor, the frames that it lacks.
func newSampling(fourier *mat.Dense, lacking [][]int) *sampling {
	s := &sampling{fourier: fourier, gram: &mat.Dense{}}
	s.gram.Mul(fourier.T(), fourier)
	_, terms := fourier.Dims()
	for sensor, frames := range lacking {
		if len(frames) == 0 {
			continue
		}
		lost := mat.NewDense(len(frames), terms, nil)
		for i, frame := range frames {
			lost.SetRow(i, fourier.RawRowView(frame))
		}
		var gram mat.Dense
		gram.Mul(lost.T(), lost)
		gram.Sub(s.gram, &gram)
		s.gappy = append(s.gappy, sensor)
		s.gappyGrams = append(s.gappyGrams, &gram)
	}
	return s
}

// likelihood is that of the data given z, with the model error integrated out, for unit noise.
type likelihood struct {
	*sampling
	ratios        []float64    // the diagonal of S
	inverse       *mat.Dense   // (I + S T S)⁻¹
	gappyInverses []*mat.Dense // the same, for the gappy sensors
	logDet        float64      // Σₛ log det(I + S Tₛ S)
	normal        *mat.Dense   // Σₛ Aₛᵀ (Tₛ⁻¹ + S²)⁻¹ Aₛ
}

func newLikelihood(op *operator, s *sampling, ratios []float64) (*likelihood, error) {
	shared, err := marginalise(s.gram, ratios)
	if err != nil {
		return nil, err
	}
	complete := op.sensors() - len(s.gappy)
	l := &likelihood{sampling: s, ratios: ratios, inverse: shared.inverse, logDet: float64(complete) * shared.logDet}
	var excess []*mat.Dense
	for _, gram := range s.gappyGrams {
		own, err := marginalise(gram, ratios)
		if err != nil {
			return nil, err
		}
		l.logDet += own.logDet
		l.gappyInverses = append(l.gappyInverses, own.inverse)
		own.precision.Sub(own.precision, shared.precision)
		excess = append(excess, own.precision)
	}
	l.normal = op.normalMatrix(shared.precision, s.gappy, excess)
	return l, nil
}

// marginal is what one sensor's Gram matrix T becomes once its model error is integrated out.
type marginal struct {
	inverse   *mat.Dense // (I + S T S)⁻¹
	precision *mat.Dense // (T⁻¹ + S²)⁻¹, found as S⁻¹ (I − inverse) S⁻¹ because T may be singular
	logDet    float64    // of I + S T S
}

func marginalise(gram *mat.Dense, ratios []float64) (marginal, error) {
	work := mat.DenseCopyOf(gram)
	for i, ratio := range ratios {
		row := work.RawRowView(i)
		for j := range row {
			row[j] *= ratio * ratios[j]
		}
		row[i]++
	}
	inverse, logDet, err := linalg.InversePositive(work)
	if err != nil {
		return marginal{}, err
	}
	for i, ratio := range ratios {
		row := work.RawRowView(i)
		floats.ScaleTo(row, -1, inverse.RawRowView(i))
		row[i]++
		for j := range row {
			row[j] /= ratio * ratios[j]
		}
	}
	return marginal{inverse, work, logDet}, nil
}

// modelError returns the posterior mean of e for a residual r, given Fᵀr.
// It is S (I + S Tₛ S)⁻¹ S Fᵀr, sensor by sensor.
func (l *likelihood) modelError(projection *mat.Dense) *mat.Dense {
	scaled := scaleRows(projection, l.ratios, 1)
	var solved mat.Dense
	solved.Mul(l.inverse, scaled)
	column := mat.NewVecDense(len(l.ratios), nil)
	product := mat.NewVecDense(len(l.ratios), nil)
	for q, sensor := range l.gappy {
		mat.Col(column.RawVector().Data, sensor, scaled)
		product.MulVec(l.gappyInverses[q], column)
		solved.SetCol(sensor, product.RawVector().Data)
	}
	return scaleRows(&solved, l.ratios, 1)
}

// scaleRows returns m with each row times a power of its factor.
func scaleRows(m *mat.Dense, factors []float64, power float64) *mat.Dense {
	scaled := mat.DenseCopyOf(m)
	for i, factor := range factors {
		floats.Scale(math.Pow(factor, power), scaled.RawRowView(i))
	}
	return scaled
}
