<?xml version="1.0" encoding="UTF-8"?>
<!-- Illustrative data. Cooling is lost with the power, or with two of three pumps, which have common causes. -->
<opsa-mef>
  <label>An illustrative loss of cooling</label>
  <define-fault-tree name="Cooling">
    <define-gate name="LossOfCooling">
      <or>
        <gate name="LossOfPower"/>
        <atleast min="2">
          <basic-event name="PumpA"/>
          <basic-event name="PumpB"/>
          <basic-event name="PumpC"/>
        </atleast>
      </or>
    </define-gate>
    <define-gate name="LossOfPower">
      <and>
        <basic-event name="Grid"/>
        <or>
          <basic-event name="Diesel"/>
          <house-event name="DieselInMaintenance"/>
        </or>
      </and>
    </define-gate>
    <define-CCF-group name="Pumps" model="beta-factor">
      <members>
        <basic-event name="PumpA"/>
        <basic-event name="PumpB"/>
        <basic-event name="PumpC"/>
      </members>
      <distribution>
        <exponential>
          <parameter name="PumpRate"/>
          <float value="24"/>
        </exponential>
      </distribution>
      <factor level="3"><float value="0.05"/></factor>
    </define-CCF-group>
  </define-fault-tree>
  <model-data>
    <define-house-event name="DieselInMaintenance"><constant value="false"/></define-house-event>
    <define-basic-event name="Grid">
      <label>The grid is lost</label>
      <float value="1e-3"/>
    </define-basic-event>
    <define-basic-event name="Diesel">
      <label>The diesel fails to start</label>
      <beta-deviate><float value="2"/><float value="98"/></beta-deviate>
    </define-basic-event>
    <define-parameter name="PumpRate" unit="hours-1">
      <lognormal-deviate><float value="1e-4"/><float value="3"/><float value="0.95"/></lognormal-deviate>
    </define-parameter>
  </model-data>
</opsa-mef>
