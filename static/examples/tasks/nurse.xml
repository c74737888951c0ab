<?xml version="1.0" encoding="UTF-8"?>
<eofms>
  <!-- A nurse keys in 2.5 mL/h and starts the pump, and tries again if it does not start. -->
  <humanoperator name="pNurse" cpcsum="2">
    <inputvariable name="iInfusing" basictype="BOOLEAN"/>
    <humanaction name="hClear" behavior="autoreset"/>
    <humanaction name="hTwo" behavior="autoreset"/>
    <humanaction name="hPoint" behavior="autoreset"/>
    <humanaction name="hFive" behavior="autoreset"/>
    <humanaction name="hStart" behavior="autoreset"/>
    <eofm>
      <activity name="aProgramPump">
        <repeatcondition>NOT iInfusing</repeatcondition>
        <completioncondition>iInfusing</completioncondition>
        <decomposition operator="ord">
          <activity name="aKeyInRate">
            <decomposition operator="ord">
              <action humanaction="hClear"/>
              <action humanaction="hTwo"/>
              <action humanaction="hPoint"/>
              <action humanaction="hFive"/>
            </decomposition>
          </activity>
          <activity name="aStartPump">
            <decomposition operator="ord">
              <action humanaction="hStart"/>
            </decomposition>
          </activity>
        </decomposition>
      </activity>
    </eofm>
  </humanoperator>
</eofms>
