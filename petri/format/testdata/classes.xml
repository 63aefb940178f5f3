<?xml version="1.0" encoding="ISO-8859-1"?>
<pnml>
  <net id="Net-One" type="P/T net">
    <token id="Default"/><token id="Red"/>
    <definition id="mu" name="mu" expression="2.5" defType="real"/>
    <definition id="crowd" name="crowd" expression="#(Hall) * 2" defType="real"/>
    <place id="Door">
      <initialMarking><value>Default,3,Red,1</value></initialMarking>
      <capacity><value>0</value></capacity>
    </place>
    <place id="Hall">
      <initialMarking><value/></initialMarking>
      <capacity><value>2</value></capacity>
    </place>
    <place id="P2">
      <name><value>Alarm</value></name>
      <initialMarking><value>0</value></initialMarking>
      <capacity><value>1</value></capacity>
    </place>
    <transition id="enter">
      <rate><value>1.0</value></rate><timed><value>true</value></timed>
      <infiniteServer><value>true</value></infiniteServer><priority><value>4</value></priority>
      <toolspecific tool="PIPE" version="2.5" rateDefinition="mu"/>
    </transition>
    <transition id="enterRed"><rate><value>3</value></rate></transition>
    <transition id="leave">
      <rate><value>1</value></rate><timed><value>true</value></timed>
      <toolspecific tool="PIPE" version="2.5" rateDefinition="crowd"/>
    </transition>
    <transition id="ring"><rate><value>ceil(cap(Hall) / 4) + #(Door,Red)</value></rate><timed><value>true</value></timed></transition>
    <arc id="1" source="Door" target="enter"><inscription><value>Default,1</value></inscription><type value="normal"/></arc>
    <arc id="2" source="enter" target="Hall"><inscription><value>Default,1,Red,0</value></inscription></arc>
    <arc id="3" source="Door" target="enterRed"><inscription><value>Default,0,Red,1</value></inscription></arc>
    <arc id="4" source="enterRed" target="Hall"><inscription><value>Red,1</value></inscription></arc>
    <arc id="5" source="Hall" target="leave"><inscription><value>Default,#(Hall@Default)</value></inscription></arc>
    <arc id="6" source="Door" target="ring"><inscription><value>Default,1</value></inscription><type value="inhibitor"/></arc>
    <arc id="7" source="ring" target="P2"><inscription><value>1</value></inscription></arc>
    <arc id="8" source="Hall" target="ring"><inscription><value>Red,2</value></inscription><type value="inhibition"/></arc>
  </net>
</pnml>
