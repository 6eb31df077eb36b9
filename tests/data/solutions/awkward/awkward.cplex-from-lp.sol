<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="awkward_cplex.lp"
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
   maxSlack="0"
   maxRedCost="5"
   kappa="7"/>
 <linearConstraints>
  <constraint name="lhigh#0" index="0" status="LL" slack="0" dual="-3"/>
  <constraint name="ghigh#1" index="1" status="LL" slack="0" dual="-0.5"/>
  <constraint name="llow#2" index="2" status="LL" slack="0" dual="0.25"/>
  <constraint name="glow#3" index="3" status="LL" slack="0" dual="1"/>
  <constraint name="_eband#4" index="4" status="LL" slack="0" dual="-0.5"/>
  <constraint name="loose#5" index="5" status="LL" slack="0" dual="-0"/>
  <constraint name="capm1#6" index="6" status="LL" slack="0" dual="-1"/>
 </linearConstraints>
 <variables>
  <variable name="a#0" index="0" status="BS" value="3" reducedCost="0"/>
  <variable name="lotm1#1" index="1" status="BS" value="2.5" reducedCost="0"/>
  <variable name="_2nd#2" index="2" status="BS" value="0.75" reducedCost="0"/>
  <variable name="_end#3" index="3" status="BS" value="-2" reducedCost="0"/>
  <variable name="x(1,2)#4" index="4" status="BS" value="1.5" reducedCost="0"/>
  <variable name="_e1#5" index="5" status="BS" value="5.5" reducedCost="0"/>
  <variable name="fixed#6" index="6" status="LL" value="2" reducedCost="5"/>
  <variable name="top#7" index="7" status="UL" value="6" reducedCost="-1"/>
  <variable name="idle#8" index="8" status="LL" value="0" reducedCost="2"/>
  <variable name="unused#9" index="9" status="LL" value="0" reducedCost="0"/>
  <variable name="Rglhigh#0" index="10" status="UL" value="0" reducedCost="-3"/>
  <variable name="Rgghigh#1" index="11" status="UL" value="4" reducedCost="-0.5"/>
  <variable name="Rgllow#2" index="12" status="LL" value="-6" reducedCost="0.25"/>
  <variable name="Rgglow#3" index="13" status="LL" value="0" reducedCost="1"/>
  <variable name="Rg_eband#4" index="14" status="UL" value="2" reducedCost="-0.5"/>
  <variable name="Rgloose#5" index="15" status="BS" value="3.5" reducedCost="0"/>
 </variables>
</CPLEXSolution>
