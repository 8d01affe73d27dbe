<?xml version="1.0" encoding="UTF-8"?>
<EtherCATMailbox>
	<SoE>
		<InitCmds>
			<InitCmd Fixed="1">
				<Transition>PS</Transition>
				<Comment><![CDATA[Telegram type]]></Comment>
				<Timeout>0</Timeout>
				<OpCode>3</OpCode>
				<DriveNo>0</DriveNo>
				<IDN>15</IDN>
				<Elements>64</Elements>
				<Attribute>0</Attribute>
				<Data>0700</Data>
			</InitCmd>
			<InitCmd>
				<Transition>PS</Transition>
				<Comment><![CDATA[Kv-Faktor für die Lage]]></Comment>
				<Timeout>0</Timeout>
				<OpCode>3</OpCode>
				<DriveNo>0</DriveNo>
				<IDN>104</IDN>
				<Elements>64</Elements>
				<Attribute>0</Attribute>
				<Data>9001</Data>
			</InitCmd>
			<InitCmd Fixed="true">
				<Transition>PS</Transition>
				<Comment><![CDATA[Position window]]></Comment>
				<Timeout>0</Timeout>
				<OpCode>3</OpCode>
				<DriveNo>1</DriveNo>
				<IDN>57</IDN>
				<Elements>64</Elements>
				<Attribute>0</Attribute>
				<Data>e8 03 00 00</Data>
			</InitCmd>
			<InitCmd>
				<Transition>IP</Transition>
				<Comment><![CDATA[A list of words]]></Comment>
				<Timeout>0</Timeout>
				<OpCode>3</OpCode>
				<DriveNo>0</DriveNo>
				<IDN>32799</IDN>
				<Elements>64</Elements>
				<Attribute>0</Attribute>
				<Data>040008000100feff</Data>
			</InitCmd>
		</InitCmds>
	</SoE>
</EtherCATMailbox>
