#!/bin/sh
# How foam/ was made, by Debian's OpenFOAM v1912: two steps in a graded channel of 6 × 4 cells, in three forms.
set -eu
export WM_PROJECT_DIR=/usr/share/openfoam
mkdir -p foam/ascii/system foam/ascii/constant foam/ascii/0
cd foam/ascii
put() { echo "FoamFile { version 2.0; format ascii; class ${3:-dictionary}; object ${1##*/}; } $2" >"$1"; }
put system/controlDict 'startFrom startTime; startTime 0; stopAt endTime; endTime 0.1; deltaT 0.05;
writeControl timeStep; writeInterval 1; writeFormat ascii; writePrecision 9;'
put system/blockMeshDict 'vertices ((0 0 0) (3 0 0) (3 1 0) (0 1 0) (0 0 0.1) (3 0 0.1) (3 1 0.1) (0 1 0.1));
blocks (hex (0 1 2 3 4 5 6 7) (6 4 1) simpleGrading (3 2 1));
boundary (inlet { type patch; faces ((0 4 7 3)); } outlet { type patch; faces ((1 2 6 5)); }
walls { type wall; faces ((0 1 5 4) (3 7 6 2)); }); defaultPatch { name sides; type empty; }'
put system/fvSchemes 'ddtSchemes { default Euler; } gradSchemes { default Gauss linear; } divSchemes { default Gauss linear; }
laplacianSchemes { default Gauss linear corrected; } interpolationSchemes { default linear; } snGradSchemes { default corrected; }'
put system/fvSolution 'PISO { nCorrectors 2; } solvers { "p.*" { solver PCG; preconditioner DIC; tolerance 1e-9; relTol 0; }
U { solver smoothSolver; smoother symGaussSeidel; tolerance 1e-9; relTol 0; } }'
put constant/transportProperties 'nu 0.1;'
put 0/U 'dimensions [0 1 -1 0 0 0 0]; internalField uniform (1 0 0); boundaryField { inlet { type fixedValue; value uniform (1 0 0); }
outlet { type zeroGradient; } walls { type noSlip; } sides { type empty; } }' volVectorField
put 0/p 'dimensions [0 2 -2 0 0 0 0]; internalField uniform 0; boundaryField { outlet { type fixedValue; value uniform 0; }
"inlet|walls" { type zeroGradient; } sides { type empty; } }' volScalarField
blockMesh && icoFoam && foamToVTK -noZero && mv VTK ../vtk
cp -r . ../binary
cd ../binary
sed -i 's/writeFormat ascii/writeFormat binary/' system/controlDict
foamFormatConvert
gzip -n 0.1/U constant/polyMesh/faces
cd ..
rm -r ./*/system ./*/constant/transportProperties ./*/0.*/phi ./*/0.*/uniform
