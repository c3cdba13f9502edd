//! The VST3 edit controller: parameters, their groups, and the way to the window.

use std::ptr::null_mut;
use std::rc::Rc;

use vst3::ComRef;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::{Component, pass_on};
use super::midi::describe_controller;
use super::view::View;
use crate::patch::{Id, Kind};
use crate::plugin::guard::write_answer;
use crate::plugin::parameters::numbered;
use crate::plugin::translate::controllers::HiddenController;
use crate::plugin::window::Window;

impl IEditControllerTrait for Component {
    pass_on! { IEditControllerTrait:
        fn setComponentState(stream: *mut IBStream) -> tresult, or kResultFalse;
        fn setState(stream: *mut IBStream) -> tresult, or kResultFalse;
        fn getState(stream: *mut IBStream) -> tresult, or kResultFalse;
        fn getParamStringByValue(id: ParamID, travel: ParamValue, text: *mut String128) -> tresult,
            or kInvalidArgument, if !travel.is_nan();
        fn getParamValueByString(id: ParamID, text: *mut TChar, travel: *mut ParamValue) -> tresult,
            or kResultFalse;
        fn normalizedParamToPlain(id: ParamID, travel: ParamValue) -> ParamValue, or 0.0;
    }

    unsafe fn plainParamToNormalized(&self, number: ParamID, plain: ParamValue) -> ParamValue {
        let travel = || match numbered(number)?.kind {
            Kind::Continuous(..) => None,
            stepped => Some(stepped.travel(plain).into()),
        };
        // A continuous parameter's plain value is its travel.
        self.instance.shielded(travel).flatten().unwrap_or(plain.clamp(0.0, 1.0))
    }

    unsafe fn getParameterCount(&self) -> int32 {
        (Id::COUNT + HiddenController::COUNT) as int32
    }

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // SAFETY: `info` is the host's room for the answer, and the framework's index is in range.
        let describe = || unsafe {
            let position = usize::try_from(index).ok()?;
            let Some(id) = Id::ALL.get(position) else {
                let controller = HiddenController::at(position - Id::COUNT)?;
                return write_answer(info, describe_controller(controller));
            };
            self.framework.getParameterInfo(index, info);
            if let Kind::List(_) = id.kind {
                info.as_mut()?.flags |= ParameterFlags_::kIsList;
            }
            (!info.is_null()).then_some(())
        };
        if self.attempt(describe) == kResultOk { kResultOk } else { kInvalidArgument }
    }

    unsafe fn getParamNormalized(&self, number: ParamID) -> ParamValue {
        let value = || match numbered(number) {
            Some(id) => Some(self.instance.params.travel(id).into()),
            None => HiddenController::numbered(number).map(HiddenController::rest_value),
        };
        self.instance.shielded(value).flatten().unwrap_or(0.0)
    }

    unsafe fn setParamNormalized(&self, number: ParamID, travel: ParamValue) -> tresult {
        self.perform(|| {
            if let Some(id) = numbered(number).filter(|&id: &Id| !self.echoes.are_expected(id)) {
                self.instance.params.set(id, travel);
            }
        })
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        self.perform(|| {
            // SAFETY: it is valid for this call, and is kept by a counted reference.
            self.edits.send_to(unsafe { ComRef::from_raw(handler) }.map(|it| it.to_com_ptr()))
        })
    }

    unsafe fn createView(&self, _: FIDString) -> *mut IPlugView {
        let create = |window: Rc<Window>| View::create(window, self.edits.clone());
        self.instance.shielded(|| self.window.clone().map(create)).flatten().unwrap_or(null_mut())
    }
}

impl IUnitInfoTrait for Component {
    pass_on! { IUnitInfoTrait:
        fn getUnitCount() -> int32, or 0;
        fn getUnitInfo(index: int32, info: *mut UnitInfo) -> tresult, or kInvalidArgument, if index >= 0;
        fn getProgramListCount() -> int32, or 0;
        fn getProgramListInfo(index: int32, info: *mut ProgramListInfo) -> tresult, or kResultFalse;
        fn getProgramName(list: ProgramListID, index: int32, name: *mut String128) -> tresult,
            or kResultFalse;
        fn getProgramInfo(list: ProgramListID, index: int32, key: vst3::Steinberg::Vst::CString, value: *mut String128) -> tresult,
            or kResultFalse;
        fn hasProgramPitchNames(list: ProgramListID, index: int32) -> tresult, or kResultFalse;
        fn getProgramPitchName(list: ProgramListID, index: int32, key: int16, name: *mut String128) -> tresult,
            or kResultFalse;
        fn getSelectedUnit() -> UnitID, or kRootUnitId;
        fn selectUnit(unit: UnitID) -> tresult, or kResultFalse;
        fn getUnitByBus(media: MediaType, way: BusDirection, bus: int32, channel: int32, unit: *mut UnitID) -> tresult,
            or kResultFalse;
        fn setUnitProgramData(unit: int32, index: int32, data: *mut IBStream) -> tresult, or kResultFalse;
    }
}
