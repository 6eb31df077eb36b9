<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName=""
   objectiveValue="-11"
   solutionTypeValue="1"
   solutionTypeString="basic"
   solutionStatusValue="1"
   solutionStatusString="optimal"
   solutionMethodString="dual"
   primalFeasible="1"
   dualFeasible="1"
   simplexIterations="1"
   writeLevel="1"/>
 <quality
   epRHS="9.9999999999999995e-07"
   epOpt="9.9999999999999995e-07"
   maxPrimalInfeas="0"
   maxDualInfeas="0"
   maxPrimalResidual="0"
   maxDualResidual="0"
   maxX="3"
   maxPi="2"
   maxSlack="3"
   maxRedCost="1"
   kappa="1"/>
 <linearConstraints>
  <constraint index="0" status="UL" slack="3" dual="-2"/>
 </linearConstraints>
 <variables>
  <variable index="0" status="UL" value="3" reducedCost="-1"/>
  <variable index="1" status="BS" value="1" reducedCost="0"/>
  <variable index="2" status="LL" value="0" reducedCost="0"/>
 </variables>
</CPLEXSolution>
