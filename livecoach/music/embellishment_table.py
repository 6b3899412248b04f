"""Every embellishment of the Bagpipe Music Writer vocabulary, by family.

A row is `token: name: notes`. A mark after a note gives its length (see `Weight`): none for a tap, `.` struck,
`-` open, `~` held and `=` a cadence note. Where pipers divide the time in more than one way, `|` parts the ways.
Where two rows have the same notes, a birl or doubling names what is heard, or else the earlier row.
"""

BEFORE_THE_NOTE = """
[gracenote]
dg: D gracenote: D
eg: E gracenote: E
gg: G gracenote: HG
tg: thumb gracenote: HA
fg: F gracenote: F | F-
cg: C gracenote: C
bg: B gracenote: B
ag: Low A gracenote: LA
[strike]
strb: B strike: B.
strc: C strike: C.
strd: D strike: D.
stre: E strike: E.
strf: F strike: F. | F-
strhg: High G strike: HG.
strla: Low A strike: LA.
strlg: Low G strike: LG.
lgstd: light G gracenote strike: HG D- C.
gstb: G gracenote strike: HG B- LG.
gstc: G gracenote strike: HG C- LG.
gstd: G gracenote strike: HG D- LG.
gste: G gracenote strike: HG E- LA.
gstf: G gracenote strike: HG F- E.
gstla: G gracenote strike: HG LA- LG.
tstd: thumb strike: HA D- LG.
ltstd: light thumb strike: HA D- C.
tstf: thumb strike: HA F- E.
tstb: thumb strike: HA B- LG.
tstc: thumb strike: HA C- LG.
tste: thumb strike: HA E- LA.
tstla: thumb strike: HA LA- LG.
tsthg: thumb strike: HA HG- F.
lhstd: light half strike: D- C.
hstb: half strike: B- LG.
hstc: half strike: C- LG.
hstd: half strike: D- LG.
hstf: half strike: F- E.
hstla: half strike: LA- LG.
hste: half strike: E- LA.
hsthg: half strike: HG- F.
hst2la: half double strike: LA- LG. LA- LG.
hst2b: half double strike: B- LG. B- LG.
hst2c: half double strike: C- LG. C- LG.
hst2d: half double strike: D- LG. D- LG.
lhst2d: light half double strike: D- C. D- C.
hst2e: half double strike: E- LA. E- LA.
hst2f: half double strike: F- E. F- E.
hst2hg: half double strike: HG- F. HG- F.
hst2ha: half double strike: HA- HG. HA- HG.
gst2la: G gracenote double strike: HG LA- LG. LA- LG.
gst2b: G gracenote double strike: HG B- LG. B- LG.
gst2c: G gracenote double strike: HG C- LG. C- LG.
gst2d: G gracenote double strike: HG D- LG. D- LG.
lgst2d: light G gracenote double strike: HG D- C. D- C.
gst2e: G gracenote double strike: HG E- LA. E- LA.
gst2f: G gracenote double strike: HG F- E. F- E.
tst2la: thumb double strike: HA LA- LG. LA- LG.
tst2b: thumb double strike: HA B- LG. B- LG.
tst2c: thumb double strike: HA C- LG. C- LG.
tst2d: thumb double strike: HA D- LG. D- LG.
ltst2d: light thumb double strike: HA D- C. D- C.
tst2e: thumb double strike: HA E- LA. E- LA.
tst2f: thumb double strike: HA F- E. F- E.
tst2hg: thumb double strike: HA HG- F. HG- F.
st2la: double strike: LG- LA- LG.
st2b: double strike: LG- B- LG.
st2c: double strike: LG- C- LG.
st2d: double strike: LG- D- LG.
lst2d: light double strike: C- D- C.
st2e: double strike: LA- E- LA.
st2f: double strike: E- F- E.
st2hg: double strike: F- HG- F.
st2ha: double strike: HG HA- HG.
hst3la: half triple strike: LA- LG. LA- LG. LA- LG.
hst3b: half triple strike: B- LG. B- LG. B- LG.
hst3c: half triple strike: C- LG. C- LG. C- LG.
hst3d: half triple strike: D- LG. D- LG. D- LG.
lhst3d: light half triple strike: D- C. D- C. D- C.
hst3e: half triple strike: E- LA. E- LA. E- LA.
hst3f: half triple strike: F- E. F- E. F- E.
hst3hg: half triple strike: HG- F. HG- F. HG- F.
hst3ha: half triple strike: HA- HG. HA- HG. HA- HG.
gst3la: G gracenote triple strike: HG LA- LG. LA- LG. LA- LG.
gst3b: G gracenote triple strike: HG B- LG. B- LG. B- LG.
gst3c: G gracenote triple strike: HG C- LG. C- LG. C- LG.
gst3d: G gracenote triple strike: HG D- LG. D- LG. D- LG.
lgst3d: light G gracenote triple strike: HG D- C. D- C. D- C.
gst3e: G gracenote triple strike: HG E- LA. E- LA. E- LA.
gst3f: G gracenote triple strike: HG F- E. F- E. F- E.
tst3la: thumb triple strike: HA LA- LG. LA- LG. LA- LG.
tst3b: thumb triple strike: HA B- LG. B- LG. B- LG.
tst3c: thumb triple strike: HA C- LG. C- LG. C- LG.
tst3d: thumb triple strike: HA D- LG. D- LG. D- LG.
ltst3d: light thumb triple strike: HA D- C. D- C. D- C.
tst3e: thumb triple strike: HA E- LA. E- LA. E- LA.
tst3f: thumb triple strike: HA F- E. F- E. F- E.
tst3hg: thumb triple strike: HA HG- F. HG- F. HG- F.
st3la: triple strike: LG- LA- LG. LA- LG.
st3b: triple strike: LG- B- LG. B- LG.
st3c: triple strike: LG- C- LG. C- LG.
st3d: triple strike: LG- D- LG. D- LG.
lst3d: light triple strike: C- D- C. D- C.
st3e: triple strike: LA- E- LA. E- LA.
st3f: triple strike: E- F- E. F- E.
st3hg: triple strike: F- HG- F. HG- F.
st3ha: triple strike: HG HA- HG. HA- HG.
dbstf: double strike: F- HG- F.
dbsthg: double strike: HG HA- HG.
[doubling]
dbb: doubling: HG B- D
dbc: doubling: HG C- D
dbd: doubling: HG D- E
dbe: doubling: HG E- F
dbf: doubling: HG F- HG
dbha: doubling: HA- HG | HA HG-
dbhg: doubling: HG- F | HG F-
dbla: doubling: HG LA- D
dblg: doubling: HG LG- D
hdbb: half doubling: B- D
hdbc: half doubling: C- D
hdbd: half doubling: D- E
hdbe: half doubling: E- F
hdbf: half doubling: F- HG
hdbla: half doubling: LA- D
hdblg: half doubling: LG- D
tdbb: thumb doubling: HA B- D
tdbc: thumb doubling: HA C- D
tdbd: thumb doubling: HA D- E
tdbe: thumb doubling: HA E- F
tdbf: thumb doubling: HA F- HG
tdbla: thumb doubling: HA LA- D
tdblg: thumb doubling: HA LG- D
[grip]
grp: grip: LG- D LG.
grpb: grip: LG- B LG.
hgrp: half grip: D LG.
ggrpb: G gracenote grip: HG B- LG. D LG.
ggrpc: G gracenote grip: HG C- LG. D LG.
tgrpc: thumb grip: HA C- LG. D LG.
tgrpb: thumb grip: HA B- LG. D LG.
hgrpb: half grip: B- LG. D LG.
hgrpc: half grip: C- LG. D LG.
ggrpla: G gracenote grip: HG LA- LG. D LG.
ggrpd: G gracenote grip: HG D- LG. D LG.
ggrpe: G gracenote grip: HG E- LG. D LG.
ggrpf: G gracenote grip: HG F- LG. D LG.
tgrpla: thumb grip: HA LA- LG. D LG.
tgrpd: thumb grip: HA D- LG. D LG.
tgrpe: thumb grip: HA E- LG. D LG.
tgrpf: thumb grip: HA F- LG. D LG.
tgrphg: thumb grip: HA HG- LG. D LG.
hgrpla: half grip: LA- LG. D LG.
hgrpd: half grip: D- LG. D LG.
hgrpdb: half grip: D- LG. B LG.
hgrpe: half grip: E- LG. D LG.
hgrpf: half grip: F- LG. D LG.
hgrphg: half grip: HG- LG. D LG.
hgrpha: half grip: HA- LG. D LG.
ggrpdb: G gracenote grip: HG D- LG. B LG.
tgrpdb: thumb grip: HA D- LG. B LG.
pgrp: grip: LG- D LG.
[taorluath]
tar: taorluath: LG- D LG. E
tarb: taorluath: LG- B LG. E
htar: half taorluath: D LG. E
htarla: half taorluath: D LA. E
htarlg: half taorluath: D LG. E
tarlg: taorluath: LG- D LG. E
tarblg: taorluath: LG- B LG. E
tarbrea: taorluath breabach: LG- D LG. E
tarbbrea: taorluath breabach: LG- B LG. E
htarlabrea: half taorluath breabach: D LA. E
ptmb: taorluath a mach: HG B- LG. D LG. E
ptmc: taorluath a mach: HG C- LG. D LG. E
ptmd: taorluath a mach: HG B- LG. D C. D E
[bubbly]
bubly: bubbly: LG- D LG. C LG.
hbubly: half bubbly: D LG. C LG.
[birl]
abr: Low A birl: LA- LG. LA- LG.
brl: birl: LG- LA- LG. | LG. LA- LG.
gbr: G gracenote birl: HG LA- LG. LA- LG.
tbr: thumb birl: HA LA- LG. LA- LG.
[throw]
thrd: light throw: LG- D. C- | LG- D- C-
hvthrd: heavy throw: LG- D LG. C-
hhvthrd: heavy half throw: D LG. C-
hthrd: half throw: D. C-
tra: throw: LG- D. C-
htra: half throw: D. C-
tra8: throw: LG- D. C-
ptra: throw: LG- D. C-
ptra8: throw: LG- D. C-
phtra: half throw: D. C-
[pele]
lhpeld: light half pele: D- E D- C.
lpeld: light pele: HG D- E D- C.
ltpeld: light thumb pele: HA D- E D- C.
pelb: pele: HG B- E B- LG.
pelc: pele: HG C- E C- LG.
peld: pele: HG D- E D- LG.
pele: pele: HG E- F E- LA.
tpelb: thumb pele: HA B- E B- LG.
tpelc: thumb pele: HA C- E C- LG.
tpeld: thumb pele: HA D- E D- LG.
tpele: thumb pele: HA E- F E- LA.
hpelb: half pele: B- E B- LG.
hpelc: half pele: C- E C- LG.
hpeld: half pele: D- E D- LG.
hpele: half pele: E- F E- LA.
pella: pele: HG LA- E LA- LG.
tpella: thumb pele: HA LA- E LA- LG.
hpella: half pele: LA- E LA- LG.
pelf: pele: HG F- HG F- E.
tpelf: thumb pele: HA F- HG F- E.
tpelhg: thumb pele: HA HG- HA HG- F.
hpelf: half pele: F- HG F- E.
hpelhg: half pele: HG- HA HG- F.
[double gracenote]
dlg: D and Low G double gracenote: D LG
dla: D and Low A double gracenote: D LA
db: D and B double gracenote: D B
dc: D and C double gracenote: D C
elg: E and Low G double gracenote: E LG
ela: E and Low A double gracenote: E LA
eb: E and B double gracenote: E B
ec: E and C double gracenote: E C
ed: E and D double gracenote: E D
flg: F and Low G double gracenote: F LG
fla: F and Low A double gracenote: F LA
fb: F and B double gracenote: F B
fc: F and C double gracenote: F C
fd: F and D double gracenote: F D
fe: F and E double gracenote: F E
glg: High G and Low G double gracenote: HG LG
gla: High G and Low A double gracenote: HG LA
gb: High G and B double gracenote: HG B
gc: High G and C double gracenote: HG C
gd: High G and D double gracenote: HG D
gf: High G and F double gracenote: HG F
tlg: High A and Low G double gracenote: HA LG
tla: High A and Low A double gracenote: HA LA
tb: High A and B double gracenote: HA B
tc: High A and C double gracenote: HA C
td: High A and D double gracenote: HA D
te: High A and E double gracenote: HA E
tf: High A and F double gracenote: HA F
thg: High A and High G double gracenote: HA HG
ge: High G and E double gracenote: HG E
[cadence]
cadged: cadence: HG E= D
cadaed: cadence: HA E= D
cadae: cadence: HA E=
cadge: cadence: HG E=
caded: cadence: E= D
fcadged: cadence: HG E= D
fcadge: cadence: HG E=
fcaded: cadence: E= D
fcadaed: cadence: HA E= D
fcadae: cadence: HA E=
fcadaf: cadence: HA F=
fcadgf: cadence: HG F=
cadaf: cadence: HA F=
cadgf: cadence: HG F=
cade: cadence: E=
fcade: cadence: E=
[echo]
din: Low G echo: LG~
echolg: Low G echo: LG~
echola: Low A echo: LA~
echob: B echo: B~
echoc: C echo: C~
echod: D echo: D~
echoe: E echo: E~
echof: F echo: F~
echohg: High G echo: HG~
echoha: High A echo: HA~
[chedare]
chedare: chedare: F E. HG E.
[crunluath]
crunl: crunluath: LG- D LG. E LA. F LA.
hcrunlla: half crunluath: D LA. E LA. F LA.
hcrunllg: half crunluath: D LG. E LG. F LG.
crunllg: crunluath: LG- D LG. E LG. F LG.
crunlb: crunluath: LG- B LG. E LA. F LA.
crunlblg: crunluath: LG- B LG. E LG. F LG.
hcrunl: half crunluath: D LG. E LA. F LA.
hcrunllgla: half crunluath: D LG. E LA. F LA.
crunlbrea: crunluath breabach: LG- D LG. E LA. F LA.
crunlbbrea: crunluath breabach: LG- B LG. E LA. F LA.
hcrunllabrea: half crunluath breabach: D LA. E LA. F LA.
pcmb: crunluath a mach: HG B- LG. D LG. B E B. F B.
pcmc: crunluath a mach: HG C- LG. D LG. C E C. F C.
pcmd: crunluath a mach: HG B- LG. D C. D E D. F D.
[edre]
edre: edre: E LA. F LA.
edreb: edre: E B. F B.
edrec: edre: E C. F C.
edred: edre: E D. F D.
dre: edre: LA. F LA.
gedre: G gracenote edre: HG E- LA. F LA.
edrelg: edre: E LG. F LG.
edrela: edre: E LA. F LA.
tedre: thumb edre: HA E- LA. F LA.
pedre: edre: E LA. F LA.
pedrelg: edre: E LG. F LG.
pedrela: edre: E LA. F LA.
pedreb: edre: E B. F B.
pedrec: edre: E C. F C.
pedred: edre: E D. F D.
[hiharin]
hiharin: hiharin: D LA. LG. LA LG.
phiharin: hiharin: D LA. LG. LA LG.
[dare]
dare: dare: F E. HG E.
gdare: G gracenote dare: HG F- E. HG E.
tdare: thumb dare: HA F- E. HG E.
pdare: dare: F E. HG E.
[embari]
embari: embari: E LG. F LG.
pembari: embari: E LG. F LG.
[endari]
endari: endari: E LA. F LA.
endarig: endari: F E. HG E.
gendari: G gracenote endari: HG E- F E.
pendari: endari: E LA. F LA.
[chedari]
chedari: chedari: F E. HG E. F E.
pchedari: chedari: F E. HG E. F E.
[hedari]
hedari: hedari: E. HG E. F E.
phedari: hedari: E. HG E. F E.
[darodo]
darodo: darodo: LG- D LG. C LG.
darodo16: darodo: LG- D LG. C LG.
hdarodo: half darodo: D LG. C LG.
pdarodo: darodo: LG- D LG. C LG.
pdarodo16: darodo: LG- D LG. C LG.
phdarodo: half darodo: D LG. C LG.
[deda]
deda: deda: LG- E LG.
[enbain]
enbain: enbain: LA- LG. D LG.
genbain: G gracenote enbain: HG LA- LG. D LG.
tenbain: thumb enbain: HA LA- LG. D LG.
penbain: enbain: LA- LG. D LG.
[otro]
otro: otro: B- LG. D LG.
gotro: G gracenote otro: HG B- LG. D LG.
totro: thumb otro: HA B- LG. D LG.
potro: otro: B- LG. D LG.
[odro]
odro: odro: C- LG. D LG.
godro: G gracenote odro: HG C- LG. D LG.
todro: thumb odro: HA C- LG. D LG.
podro: odro: C- LG. D LG.
[adeda]
adeda: adeda: D- LG. E LG.
gadeda: G gracenote adeda: HG D- LG. E LG.
tadeda: thumb adeda: HA D- LG. E LG.
padeda: adeda: D- LG. E LG.
[chelalho]
chelalho: chelalho: F D. E
[leumluath]
lem: leumluath: LG- D LG.
lemb: leumluath: LG- B LG.
hlemla: half leumluath: D LA.
hlemlg: half leumluath: D LG.
lembrea: leumluath breabach: LG- D LG.
lembbrea: leumluath breabach: LG- B LG.
hlemlabrea: half leumluath breabach: D LA.
[dili]
dili: dili: HA HG.
pdili: dili: HA HG.
[rodin]
rodin: rodin: LG- B LG.
[hedale]
hedale: hedale: E. HG E.
[chechere]
hchechere: half chechere: E. HA E.
chechere: chechere: HG E- HA E.
tchechere: thumb chechere: HA HG- E. HA E.
pchechere: chechere: HG E- HA E.
[tripling]
ptriplg: tripling: HG LG- D LG- E
ptripla: tripling: HG LA- D LA- E
ptripb: tripling: HG B- D B- E
ptripc: tripling: HG C- D C- E
phtriplg: half tripling: LG- D LG- E
phtripla: half tripling: LA. D LA- E
phtripb: half tripling: B. D B- E
phtripc: half tripling: C. D C- E
pttriplg: thumb tripling: HA LG- D LG- E
pttripla: thumb tripling: HA LA- D LA- E
pttripb: thumb tripling: HA B- D B- E
pttripc: thumb tripling: HA C- D C- E
"""

# Piobaireachd shorthand, written after its theme note. Except in a breabach, the last note closes the movement
# and is a melody note that the file does not write.
AFTER_THE_NOTE = """
[leumluath]
pl: leumluath: LG- D LG. E
phlla: half leumluath: D LA. E
plb: leumluath: LG- B LG. E
plbrea: leumluath breabach: LG- D LG.
plbbrea: leumluath breabach: LG- B LG.
phllabrea: half leumluath breabach: D LA.
[taorluath]
pt: taorluath: LG- D LG. E LA
phtla: half taorluath: D LA. E LA
phtlg: half taorluath: D LG. E LG
ptlg: taorluath: LG- D LG. E LG
ptb: taorluath: LG- B LG. E LA
ptblg: taorluath: LG- B LG. E LG
ptbrea: taorluath breabach: LG- D LG. E
ptbbrea: taorluath breabach: LG- B LG. E
phtlabrea: half taorluath breabach: D LA. E
[crunluath]
pc: crunluath: LG- D LG. E LA. F LA. E
phcla: half crunluath: D LA. E LA. F LA. E
phclg: half crunluath: D LG. E LG. F LG. E
pclg: crunluath: LG- D LG. E LG. F LG. E
pcb: crunluath: LG- B LG. E LA. F LA. E
pcblg: crunluath: LG- B LG. E LG. F LG. E
pcbrea: crunluath breabach: LG- D LG. E LA. F LA.
pcbbrea: crunluath breabach: LG- B LG. E LA. F LA.
phclabrea: half crunluath breabach: D LA. E LA. F LA.
"""
