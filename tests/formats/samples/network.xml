<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" xmlns:fbc="http://www.sbml.org/sbml/level3/version1/fbc/version2" level="3" version="1" fbc:required="false">
  <model id="chain" name="Chaîne" fbc:strict="true">
    <listOfCompartments>
      <compartment id="c" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="M_a" compartment="c" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="M_b" compartment="c" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="M_out" compartment="c" hasOnlySubstanceUnits="false" boundaryCondition="true" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="zero" value="0" constant="true"/>
      <parameter id="ten" value="10" constant="true"/>
      <parameter id="least" value="-1000" constant="true"/>
      <parameter id="none" value="INF" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="R_EX_a__40__e__41__" reversible="false" fast="false" fbc:lowerFluxBound="zero" fbc:upperFluxBound="ten">
        <listOfProducts><speciesReference species="M_a" stoichiometry="1" constant="true"/></listOfProducts>
      </reaction>
      <reaction id="R_convert" reversible="true" fast="false" fbc:lowerFluxBound="least" fbc:upperFluxBound="none">
        <listOfReactants><speciesReference species="M_a" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="M_b" stoichiometry="2.5" constant="true"/></listOfProducts>
      </reaction>
      <reaction id="R_drain" reversible="false" fast="false" fbc:lowerFluxBound="zero" fbc:upperFluxBound="ten">
        <listOfReactants><speciesReference species="M_b" stoichiometry="1" constant="true"/></listOfReactants>
        <listOfProducts><speciesReference species="M_out" stoichiometry="1" constant="true"/></listOfProducts>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
