<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="awkward.mps"
   objectiveValue="-17.25"
   solutionTypeValue="1"
   solutionTypeString="basic"
   solutionStatusValue="1"
   solutionStatusString="optimal"
   solutionMethodString="dual"
   primalFeasible="1"
   dualFeasible="1"
   simplexIterations="0"
   writeLevel="1"/>
 <quality
   epRHS="9.9999999999999995e-07"
   epOpt="9.9999999999999995e-07"
   maxPrimalInfeas="0"
   maxDualInfeas="0"
   maxPrimalResidual="0"
   maxDualResidual="0"
   maxX="6"
   maxPi="3"
   maxSlack="6"
   maxRedCost="5"
   kappa="7"/>
 <linearConstraints>
  <constraint name="lhigh" index="0" status="UL" slack="0" dual="-3"/>
  <constraint name="ghigh" index="1" status="UL" slack="4" dual="-0.5"/>
  <constraint name="llow" index="2" status="LL" slack="-6" dual="0.25"/>
  <constraint name="glow" index="3" status="LL" slack="0" dual="1"/>
  <constraint name="eband" index="4" status="UL" slack="2" dual="-0.5"/>
  <constraint name="loose" index="5" status="BS" slack="3.5" dual="-0"/>
  <constraint name="cap-1" index="6" status="LL" slack="0" dual="-1"/>
 </linearConstraints>
 <variables>
  <variable name="a" index="0" status="BS" value="3" reducedCost="0"/>
  <variable name="lot-1" index="1" status="BS" value="2.5" reducedCost="0"/>
  <variable name="2nd" index="2" status="BS" value="0.75" reducedCost="0"/>
  <variable name="end" index="3" status="BS" value="-2" reducedCost="0"/>
  <variable name="x[1,2]" index="4" status="BS" value="1.5" reducedCost="0"/>
  <variable name="e1" index="5" status="BS" value="5.5" reducedCost="0"/>
  <variable name="fixed" index="6" status="LL" value="2" reducedCost="5"/>
  <variable name="top" index="7" status="UL" value="6" reducedCost="-1"/>
  <variable name="idle" index="8" status="LL" value="0" reducedCost="2"/>
  <variable name="unused" index="9" status="LL" value="0" reducedCost="0"/>
 </variables>
</CPLEXSolution>
