package vtk

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"rodas/io/internal/packed"

	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz/lzma"
)

var errShort = errors.New("the data end too soon; the file may have been cut short")

// stream yields the bytes of an XML array. In base64, its header and its data
// may have been encoded together or apart.
type stream struct {
	data    []byte
	base64  bool
	decoded []byte // and not yet taken
}

func (s *stream) take(n int) (taken []byte, err error) {
	if !s.base64 {
		if n > len(s.data) {
			return nil, errShort
		}
		taken, s.data = s.data[:n], s.data[n:]
		return taken, nil
	}
	for len(s.decoded) < n {
		letters := (n - len(s.decoded) + 2) / 3 * 4
		if letters > len(s.data) {
			return nil, errShort
		}
		if pad := bytes.IndexByte(s.data[:letters], '='); pad >= 0 {
			letters = pad/4*4 + 4
		}
		s.decoded, err = base64.StdEncoding.AppendDecode(s.decoded, s.data[:letters])
		if err != nil {
			return nil, errors.New("the data are not base64; the file is damaged")
		}
		s.data = s.data[letters:]
	}
	taken, s.decoded = s.decoded[:n], s.decoded[n:]
	return taken, nil
}

// compressor unpacks a block into dst, which it must fill.
type compressor struct {
	unpack func(dst, block []byte) error
	ratio  float64 // more than the method can reach
}

var compressors = map[string]compressor{
	"vtkZLibDataCompressor": {unpackZlib, 1100},
	"vtkLZ4DataCompressor":  {unpackLZ4, 300},
	"vtkLZMADataCompressor": {unpackXZ, 8000},
}

// packing is how a file stores its binary arrays.
type packing struct {
	order      binary.ByteOrder
	header     packed.Type
	compressor compressor // zero if there is none
}

func (p packing) sizes(s *stream, count int) ([]float64, error) {
	raw, err := s.take(count * p.header.Size)
	return p.header.Decode(raw, p.order), err
}

// read returns an array, which must have so many bytes.
func (p packing) read(s *stream, size int) ([]byte, error) {
	if p.compressor.unpack != nil {
		return p.readBlocks(s, size)
	}
	head, err := p.sizes(s, 1)
	if err != nil {
		return nil, err
	}
	if head[0] < float64(size) {
		return nil, fmt.Errorf("it has %.0f bytes, where %d are needed", head[0], size)
	}
	return s.take(size)
}

// readBlocks reads the number of blocks, their size, that of the last one, each one's packed size, and the blocks.
func (p packing) readBlocks(s *stream, size int) ([]byte, error) {
	head, err := p.sizes(s, 3)
	if err != nil {
		return nil, err
	}
	blocks, full, last := head[0], head[1], head[2]
	if last == 0 {
		last = full
	}
	total := (blocks-1)*full + last
	if total != float64(size) || last > full || blocks < 1 || blocks > float64(size) {
		return nil, fmt.Errorf("its %.0f blocks claim %.0f bytes, where %d are needed", blocks, total, size)
	}
	lengths, err := p.sizes(s, int(blocks))
	if err != nil {
		return nil, err
	}
	stored := 0.0
	for _, n := range lengths {
		stored += n
	}
	if stored > maxFileSize || float64(size) > p.compressor.ratio*stored {
		return nil, fmt.Errorf("it claims to pack %d bytes into %.0f", size, stored)
	}
	data, err := s.take(int(stored))
	if err != nil {
		return nil, err
	}
	raw, step := make([]byte, size), int(min(full, float64(size)))
	for i, n := range lengths {
		if err := p.compressor.unpack(raw[i*step:min((i+1)*step, size)], data[:int(n)]); err != nil {
			return nil, fmt.Errorf("its block %d is damaged: %w", i+1, err)
		}
		data = data[int(n):]
	}
	return raw, nil
}

var errBlockSize = errors.New("it has not the size that it claims")

// fill reads all of r, so that a checksum at its end is checked.
func fill(dst []byte, r io.Reader) error {
	if _, err := io.ReadFull(r, dst); err != nil {
		return err
	}
	switch _, err := io.ReadFull(r, make([]byte, 1)); {
	case err == nil:
		return errBlockSize
	case !errors.Is(err, io.EOF):
		return err
	}
	return nil
}

func unpackZlib(dst, block []byte) error {
	r, err := zlib.NewReader(bytes.NewReader(block))
	if err != nil {
		return err
	}
	return fill(dst, r)
}

func unpackLZ4(dst, block []byte) error {
	n, err := lz4.UncompressBlock(block, dst)
	if err == nil && n != len(dst) {
		return errBlockSize
	}
	return err
}

// unpackXZ steps over the headers of an xz stream to its LZMA2 data. An xz reader
// would allocate the dictionary that they ask for, of up to 4 GiB.
func unpackXZ(dst, block []byte) error {
	const frame, withCRC32 = 12, 1 // the size of the stream's header and of its footer; a kind of check
	if len(block) <= 2*frame || !bytes.HasPrefix(block, []byte("\xfd7zXZ\x00")) {
		return errors.New("it is no xz stream")
	}
	start := frame + 4*(int(block[frame])+1)
	end := len(block) - frame - 4*(int(binary.LittleEndian.Uint32(block[len(block)-8:]))+1) // where the index starts
	if end < start+4 {
		return errShort
	}
	r, err := lzma.Reader2Config{DictCap: max(len(dst), lzma.MinDictCap)}.NewReader2(bytes.NewReader(block[start:end]))
	if err == nil {
		err = fill(dst, r)
	}
	if err == nil && block[7] == withCRC32 && crc32.ChecksumIEEE(dst) != binary.LittleEndian.Uint32(block[end-4:]) {
		return errors.New("its checksum is wrong")
	}
	return err
}
