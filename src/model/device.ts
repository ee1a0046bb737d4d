/** What the maker declares. None of it is measured. Clauses are those of RSS-220 Issue 1. */
export interface Device {
  readonly name?: string;
  readonly maker?: string;
  readonly model?: string;
  readonly serial?: string;
  readonly firmware?: string;
  readonly description?: string;
  /** 3.2: the subclass of UWB device. */
  readonly subclass?: string;
  /** 3.2: there is a data port in the radio terminal. */
  readonly dataPort?: boolean;
  /** 3.3: the user's frequency controls are absent, reach preset channels only, or are open. */
  readonly frequencyControls?: 'none' | 'preset' | 'open';
  /** 5.1(b): the antenna is factory-installed and the user cannot modify it. */
  readonly fixedAntenna?: boolean;
  /** 5.2.1(a): by its design it works only indoors. */
  readonly indoorOnly?: boolean;
  /** 5.3.1(a): its design prevents connection to antennas on outdoor structures. */
  readonly noOutdoorAntenna?: boolean;
  /** 6.1: it is not designed to detect tags or to transfer data or voice. */
  readonly imagingOnly?: boolean;
  /** 6.2.1(b), 6.3.1(b), 6.5.1(b): it has the operator's switch. */
  readonly operatorSwitch?: boolean;
  /** 6.2 to 6.5: the user manual has the statements for the subclass. */
  readonly manualStatements?: boolean;
  /** Annex 4(c): the written method for a peak RBW above 3 MHz, or where to find it. */
  readonly peakMethod?: string;
}
